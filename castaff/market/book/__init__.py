"""Shares, contracts and series, and what notices have done to them."""
