"""The one path to anything binding: submit, approve, issue, and go back on it."""
