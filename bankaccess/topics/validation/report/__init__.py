"""The comparison with published figures, in words and tables."""
