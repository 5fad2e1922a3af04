"""Reference data: shares, contracts, series, prices and policies."""
