"""Access itself: the map, and one neighborhood in depth."""
