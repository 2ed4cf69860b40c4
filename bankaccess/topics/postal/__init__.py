"""Postal banking: who gains if post offices become branches."""
