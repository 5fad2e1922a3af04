"""Bytes to values. A reader proposes and points things out; it never guesses."""
