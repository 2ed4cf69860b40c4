"""The sample: simulated neighborhoods and banks, laid over real ZIP-code totals."""
