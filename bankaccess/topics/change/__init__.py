"""What changed between two years of branches."""
