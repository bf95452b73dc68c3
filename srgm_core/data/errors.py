"""The one error that users' input can raise."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the cure."""
