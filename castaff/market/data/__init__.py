"""The market data that hangs on the book: prices, dividends, rates, and the EDSP."""
