"""Tables into the reference data, and out of it."""
