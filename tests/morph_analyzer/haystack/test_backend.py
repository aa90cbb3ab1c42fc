"""Runs the tests of a real Django project, in a process of its own because Django's settings are global."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("django")


def test_a_django_project(tmp_path):
    project = Path(__file__).parents[2] / "support" / "django_project"
    environment = {**os.environ, "SEARCH_INDEX": str(tmp_path / "index")}
    done = subprocess.run(
        [sys.executable, "-W", "error::UserWarning", project / "manage.py", "test", "guide.checks"],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_the_answers_are_those_of_the_stock_backend(tmp_path):
    script = Path(__file__).with_name("beside_stock.py")
    done = subprocess.run([sys.executable, script, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
