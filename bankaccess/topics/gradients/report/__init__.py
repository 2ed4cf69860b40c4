"""Sentences, tables and charts."""
