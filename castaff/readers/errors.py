class ReadError(ValueError):
    """A file that cannot be read. The message names the cause, and is fit to show to a user."""
