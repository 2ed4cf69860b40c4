"""Downloading the official files and building from them, at once or in stages."""
