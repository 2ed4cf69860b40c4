"""The entry point, the shared options and the console."""
