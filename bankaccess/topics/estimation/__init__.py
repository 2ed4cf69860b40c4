"""Distance decay and branch quality, estimated from visits."""
