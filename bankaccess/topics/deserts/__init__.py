"""Banking deserts."""
