"""Optional dependencies, and what to tell a user who lacks one."""

import importlib
from types import ModuleType

from morph_analyzer.errors import InputError


class MissingExtra(InputError, ImportError):
    """A package that one of the extras would have installed."""


def require_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module, or say which extra holds it. `purpose` starts the message, as in "reading PDF files"."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = (error.name or module).partition(".")[0]
        cure = f'in the checkout of whoosh-lattice, run: pip install ".[{extra}]"'
        raise MissingExtra(f"{purpose} needs {package}, which is not installed; {cure}") from None
