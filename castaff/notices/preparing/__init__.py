"""What a preparer enters and decides, up to the calculation."""
