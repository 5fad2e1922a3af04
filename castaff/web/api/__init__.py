"""The JSON API. It reads, calculates and takes prices; approval stays in the browser."""
