"""The two folders that readers get: the site's zip, and the branch that Colab reads."""

import hashlib
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.contents import page_names
from tools.launch.lone import for_colab
from tools.launch.repository import Repository

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
BOOK = ROOT / "book"
NAME = "sixdma-book"
ZIP = f"{NAME}.zip"
LITTER = shutil.ignore_patterns("__pycache__", ".*")
#: Colab has the rest. A new NumPy would need a restart, and its pages draw only ipywidgets 7.
COLAB_LACKS = ("pyvista", "trame-vtk", "vtk")


def pages(suffix: str) -> list[Path]:
    """The book's own pages of one kind, and no stray file beside them."""
    return [file for name in page_names() if (file := BOOK / f"{name}{suffix}").exists()]


def _label_version(source: Path) -> None:
    """pip keeps an installed version in place of an equal one, so each state gets its own."""
    files = sorted(file for file in source.rglob("*") if file.is_file())
    label = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:7]
    project = source / "pyproject.toml"
    text = re.sub(r'(?m)^version = "[^"]+', rf"\g<0>+h{label}", project.read_text("utf-8"))
    project.write_text(text, "utf-8")


def _wheel(source: Path, folder: Path) -> str:
    """Build a wheel into `folder` from a copy of its source, and give its name."""
    _label_version(source)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", str(source)]
    done = subprocess.run(command, capture_output=True, cwd=folder)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")
        raise RuntimeError(f"the wheel of {source.name} failed to build:\n{said}")
    (wheel,) = source.glob("dist/*.whl")
    shutil.copy(wheel, folder)
    return wheel.name


def _library_source(scratch: Path) -> Path:
    source = scratch / "sixdma-core"
    shutil.copytree(ROOT / "sixdma_core", source / "sixdma_core", ignore=LITTER)
    for name in ("README.md", "LICENSE", "pyproject.toml"):
        shutil.copy(ROOT / name, source)
    return source


def _write_lines(file: Path, *lines: str) -> None:
    file.write_text("\n".join(lines) + "\n", "utf-8")


def _write_colab(folder: Path, wheel: str, repository: Repository) -> None:
    for file in pages(".ipynb"):
        (folder / file.name).write_text(for_colab(file, repository), "utf-8")
    pins = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    lacking = [pin for pin in pins if pin.split("==")[0] in COLAB_LACKS]
    _write_lines(folder / "requirements.txt", f"./{wheel}", *lacking)


def _write_reader(folder: Path, wheel: str, scratch: Path) -> None:
    for file in [*pages(".ipynb"), *pages(".md"), HERE / "README.txt"]:
        shutil.copy(file, folder)
    shutil.copytree(BOOK / "_static", folder / "_static", ignore=LITTER)
    shutil.copy(ROOT / "CITATION.cff", folder)
    shutil.copy(ROOT / "requirements.txt", folder / "constraints.txt")
    welcome = shutil.copytree(HERE / "welcome", scratch / "welcome", ignore=LITTER)
    _write_lines(
        folder / "requirements.txt",
        "# Checks the Python first. In this folder only, it makes Jupyter open the welcome page.",
        f"./{_wheel(welcome, folder)}",
        f"./{wheel}[viz]",
        "jupyterlab",
        "# The versions that printed the book's numbers. This line installs nothing.",
        "--constraint constraints.txt",
    )


def write_downloads(site: Path, colab: Path, repository: Repository | None) -> None:
    """Put the zip in `site`, and fill `colab` if there is a repository that Colab can read."""
    shutil.rmtree(colab, ignore_errors=True)
    with TemporaryDirectory() as name:
        scratch, folder = Path(name), Path(name) / NAME
        shutil.copytree(BOOK / "sixdma_book", folder / "sixdma_book", ignore=LITTER)
        shutil.copy(ROOT / "LICENSE", folder)
        wheel = _wheel(_library_source(scratch), folder)
        if repository and repository.on_github:
            _write_colab(shutil.copytree(folder, colab), wheel, repository)
        _write_reader(folder, wheel, scratch)
        shutil.make_archive(str(site / NAME), "zip", scratch, NAME)
