"""The dot map on a page."""
