class RefusedError(Exception):
    """A request that the state of things does not allow. The message is written for the user."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
