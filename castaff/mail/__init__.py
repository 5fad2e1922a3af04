"""Outgoing email. A message is a row, sent by a job."""
