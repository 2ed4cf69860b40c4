"""Joining and repairing the publishers' tables into a dataset."""
