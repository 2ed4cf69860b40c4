"""Our national figures beside published ones."""
