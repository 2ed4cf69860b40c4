"""A parser for each publisher's tables."""
