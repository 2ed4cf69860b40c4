"""What happened in counties that gained or lost branches."""
