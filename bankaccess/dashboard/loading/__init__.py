"""Real data arriving behind the pages."""
