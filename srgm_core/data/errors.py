"""The error that the core raises for input that it cannot use."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the cure."""
