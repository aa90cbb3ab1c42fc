"""mypy sees only the stub of a compiled module. Each one that Python imports must have a stub that tells the truth."""

import ast
import importlib
import inspect
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("morph_analyzer", "indexer", "search_demo")


def compiled_modules_that_python_imports():
    sources = [path.read_text("utf-8") for name in PACKAGES for path in ROOT.glob(f"{name}/**/*.py")]
    names = set()
    for package, imported in re.findall(r"^ *from ([\w.]+) import (.*)", "\n".join(sources), re.MULTILINE):
        names |= {package, *(f"{package}.{name}" for name in re.findall(r"\w+", imported))}
    return sorted(name for name in names if path_of(name, ".pyx").exists())


def path_of(module, suffix):
    return ROOT / (module.replace(".", "/") + suffix)


def missing(statements, owner):
    for statement in statements:
        name = statement.target.id if isinstance(statement, ast.AnnAssign) else getattr(statement, "name", "_")
        if name.startswith("_"):
            continue
        if not hasattr(owner, name):
            yield name
        elif isinstance(statement, ast.ClassDef):
            yield from missing(statement.body, getattr(owner, name))
        elif isinstance(statement, ast.FunctionDef) and not statement.decorator_list:
            declared = [*statement.args.args, statement.args.vararg, *statement.args.kwonlyargs]
            arguments = [argument.arg for argument in declared if argument]
            if arguments != list(inspect.signature(getattr(owner, name)).parameters):
                yield f"{name}({', '.join(arguments)})"


@pytest.mark.parametrize("module", compiled_modules_that_python_imports())
def test_the_stub_describes_the_module(module):
    stub = ast.parse(path_of(module, ".pyi").read_text("utf-8"))
    assert list(missing(stub.body, importlib.import_module(module))) == []
