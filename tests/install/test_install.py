"""Install the package as a researcher would, away from the checkout. Needs the package index."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]


def run(*command, cwd, status=0):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    shutil.copytree(ROOT / "sixdma_core", folder / "sixdma_core")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return next(source.glob("dist/*.whl")).as_uri()


def git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "test"]):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_command_and_the_example_run(package, source, tmp_path):
    url, python, sixdma = package(source), tmp_path / "env/bin/python", tmp_path / "env/bin/sixdma"
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    run(python, "-m", "pip", "install", url, cwd=tmp_path)
    installed = run(python, "-m", "pip", "list", cwd=tmp_path).lower()
    assert not re.search("vtk|jupyter|matplotlib|ipywidgets", installed)
    assert list(tmp_path.glob("env/lib/*/site-packages/sixdma_core/py.typed"))

    run(python, "-c", EXAMPLE, cwd=tmp_path)
    assert "Geometric mean" in run(sixdma, cwd=tmp_path)
    assert "Geometric mean" in run(python, "-m", "sixdma_core", "etoile16", cwd=tmp_path)
    assert "[viz] extra" in run(sixdma, "--html", "scene.html", cwd=tmp_path, status=2)

    if package is wheel:
        run(
            python,
            "-m",
            "pip",
            "install",
            "--no-compile",
            f"sixdma-core[viz] @ {url}",
            cwd=tmp_path,
        )
        run(sixdma, "--html", "scene.html", cwd=tmp_path)
        assert "SixdmaScene" in (tmp_path / "scene.html").read_text("utf-8")
