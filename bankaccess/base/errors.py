"""The errors that users are meant to read."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the way out."""


class UnavailableError(InputError):
    """The request is sound, but this dataset or place cannot answer it."""


class NotConvergedError(InputError):
    """The estimator stopped without an answer. There is no result to report."""
