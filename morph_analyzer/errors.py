"""The errors that a user can cause. Each message is one line that names the cause and the cure."""

__all__ = ["InputError", "ModelError"]


class InputError(ValueError):
    """A file, option or value that cannot be used as it is."""


class ModelError(InputError):
    """A model that is missing, damaged or too new."""


class InputTypeError(InputError, TypeError):
    """An argument of the wrong type, such as bytes for text."""


class DamagedIndex(InputError):
    """A file of an index is not as it was written."""
