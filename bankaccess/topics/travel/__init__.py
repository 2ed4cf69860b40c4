"""Willingness to travel, and what a change is worth a trip."""
