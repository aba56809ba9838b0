"""What `make` says to a Python that the book's pins do not serve."""

import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from tools.contents import ROOT


@pytest.mark.skipif(not shutil.which("make") or sys.platform == "win32", reason="needs make and sh")
@pytest.mark.parametrize("version", ["3.10", "3.15", "3.1"])
def test_make_names_the_pythons_that_work_in_one_line(tmp_path, version):
    (python := tmp_path / "python").write_text(f"#!/bin/sh\necho {version}\n", "utf-8")
    python.chmod(0o755)
    command = ["make", "--no-print-directory", "--dry-run", "--always-make", f"PYTHON={python}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    (line,) = (done.stdout + done.stderr).splitlines()
    assert done.returncode
    assert f"needs Python 3.11 to 3.14, and {python} is {version}." in line


def test_every_page_and_the_zip_name_the_same_pythons():
    project = tomllib.loads((ROOT / "tools/launch/welcome/pyproject.toml").read_text("utf-8"))
    low, beyond = map(int, re.findall(r"3\.(\d+)", project["project"]["requires-python"]))
    for name in ("Makefile", "README.md", "tools/launch/README.txt", "book/welcome.ipynb"):
        named = re.findall(r"Python 3\.(\d+) to 3\.(\d+)", (ROOT / name).read_text("utf-8"))
        assert set(named) == {(str(low), str(beyond - 1))}, name
