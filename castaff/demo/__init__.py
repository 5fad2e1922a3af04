"""Sample data. It is made through the same services as real work, so its trail is real."""
