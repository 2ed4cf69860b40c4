"""Segregation among a branch's visitors."""
