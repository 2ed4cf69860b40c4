"""The files that this topic takes."""
