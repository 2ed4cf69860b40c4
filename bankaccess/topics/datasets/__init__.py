"""Getting, building and sharing a dataset."""
