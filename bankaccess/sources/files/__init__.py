"""The one tolerant reader: any supported file, as rows of text."""
