"""The best sites for new branches."""
