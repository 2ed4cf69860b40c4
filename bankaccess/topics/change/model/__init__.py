"""The arithmetic of change between years."""
