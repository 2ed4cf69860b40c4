"""Regression and weighted summaries."""
