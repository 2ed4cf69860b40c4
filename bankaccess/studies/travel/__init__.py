"""Willingness to travel, after Cao, Chevalier, Handbury, Parsley and Williams (2026)."""
