"""What a notice did, and the proof of it."""
