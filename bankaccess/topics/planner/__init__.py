"""What if branches close or open."""
