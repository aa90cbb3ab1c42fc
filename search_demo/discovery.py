"""Packages whose modules are their entries, as the commands and the sections of the benchmark are."""

import pkgutil
from types import ModuleType


def public_modules(package: ModuleType) -> list[str]:
    """The names of the package's modules, but for those that start with an underscore. None is imported."""
    return sorted(module.name for module in pkgutil.iter_modules(package.__path__) if not module.name.startswith("_"))
