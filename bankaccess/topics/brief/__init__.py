"""The two-page PDF."""
