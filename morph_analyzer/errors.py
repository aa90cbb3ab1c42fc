"""The errors that a user can cause. Each message is one line that names the cause and the cure."""

__all__ = ["InputError", "ModelError"]


class InputError(ValueError):
    """A file, option or value that cannot be used as it is.

    An error that a visitor of the web page can cause has a `key`, which names its message in other languages, and the
    `values` that fill that message's blanks.
    """

    def __init__(self, *args: object, key: str | None = None, **values: object) -> None:
        super().__init__(*args)
        self.key, self.values = key, values


class ModelError(InputError):
    """A model that is missing, damaged or too new."""


class InputTypeError(InputError, TypeError):
    """An argument of the wrong type, such as bytes for text."""


class DamagedIndex(InputError):
    """A file of an index is not as it was written."""
