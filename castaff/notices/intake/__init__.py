"""A source becomes a draft, or is compared with its notice."""
