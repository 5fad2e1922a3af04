"""A calculation as PDF, XLSX and CSV."""
