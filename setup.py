"""Compiles the engine. Everything else about the package is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

BOUNDS_CHECKS = os.environ.get("WHOOSH_LATTICE_BOUNDS_CHECKS") == "1"
GENERATED = Path("build", "checked" if BOUNDS_CHECKS else "cython")
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0"]
# Cython's memory-view support, compiled once and not into every module.
RUNTIME = "morph_analyzer._cython_runtime"

sources = sorted(Path("morph_analyzer").rglob("*.pyx"))
modules = {".".join(path.with_suffix("").parts): path for path in sources}
modules[RUNTIME] = GENERATED / "morph_analyzer" / "_cython_runtime.c"
modules[RUNTIME].parent.mkdir(parents=True, exist_ok=True)

setup(
    ext_modules=cythonize(
        [Extension(name, [path.as_posix()], extra_compile_args=FLAGS) for name, path in modules.items()],
        build_dir=str(GENERATED),
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "boundscheck": BOUNDS_CHECKS,
            "initializedcheck": BOUNDS_CHECKS,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
