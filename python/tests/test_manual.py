"""The examples in the docstrings and the manual, and the stubs."""

import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import starshift

ROOT = Path(__file__).parents[2]


def test_docstrings():
    names = ["starshift", *(module.name for module in pkgutil.walk_packages(starshift.__path__, "starshift."))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_the_manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert result.failed == 0 < result.attempted


def test_the_readme(tmp_path):
    example = (ROOT / "README.md").read_text(encoding="utf-8").split("```python\n")[1].split("```")[0]
    run = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert run.stdout.strip() == example.rsplit("# ", 1)[1].strip()


@pytest.mark.filterwarnings("ignore")
def test_the_stubs_fit_the_native_module(tmp_path):
    command = [
        sys.executable,
        "-m",
        "mypy.stubtest",
        "--mypy-config-file",
        ROOT / "python/pyproject.toml",
        "starshift._core",
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
