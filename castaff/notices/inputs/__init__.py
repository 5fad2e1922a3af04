"""What a notice rests on, gathered and written down as a snapshot."""
