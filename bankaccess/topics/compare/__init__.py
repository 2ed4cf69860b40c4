"""Places ranked, and side by side."""
