"""A fork of Whoosh that has been overwritten is reported, with the command that restores it."""

import sys
from base64 import urlsafe_b64encode
from hashlib import sha256

import pytest

from morph_analyzer.whoosh.compat.distributions import overwritten_forks, warn_of_overwritten_forks


def install(site, *distributions):
    """Writes each one's first file and its record, as the wheel format has them."""
    for name in distributions:
        path, content = ("flask_whooshee.py" if "flask" in name else "whoosh/__init__.py"), f"# {name}".encode()
        for folder in "whoosh", f"{name}.dist-info":
            (site / folder).mkdir(exist_ok=True)
        (site / path).write_bytes(content)
        digest = urlsafe_b64encode(sha256(content).digest()).decode().rstrip("=")
        (site / f"{name}.dist-info/RECORD").write_text(f"{path},sha256={digest},{len(content)}\n")


@pytest.mark.parametrize(
    ("fork", "pin"),
    [
        ("whoosh_ng-5.4.0", "whoosh-ng==5.4.0"),
        ("Whoosh_Reloaded-2.7.5", "Whoosh-Reloaded==2.7.5"),
        ("whoosh3-3.54.0", "whoosh3==3.54.0"),
    ],
)
def test_an_overwritten_fork_is_reported_until_it_is_restored(tmp_path, monkeypatch, fork, pin):
    install(tmp_path, fork, "Whoosh-2.7.4")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "whoosh")
    with pytest.warns(RuntimeWarning, match=f"Whoosh==2.7.4 has overwritten .* --force-reinstall --no-deps {pin}`"):
        warn_of_overwritten_forks()
    install(tmp_path, fork)
    assert overwritten_forks(tmp_path) == []


def test_one_distribution_is_no_mixture(tmp_path):
    install(tmp_path, "whoosh_ng-5.4.0", "flask_whooshee-0.9.1")
    (tmp_path / "whoosh/__init__.py").write_text("# patched")
    assert overwritten_forks(tmp_path) == overwritten_forks(tmp_path / "absent.zip") == []
