import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config


class Kernel:
    """IPython in this process. Calling it runs a cell, and gives all the text that it showed."""

    def __init__(self):
        self.restart()

    def restart(self):
        InteractiveShell.clear_instance()
        self.shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def __call__(self, code):
        with capture_output() as shown:
            self.shell.run_cell(code, store_history=True).raise_error()
        return "\n".join([shown.stdout, *(each.data["text/plain"] for each in shown.outputs)])


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    yield Kernel()
    InteractiveShell.clear_instance()


@pytest.fixture
def work(monkeypatch, tmp_path):
    """The folder of a reader's kept work. It does not exist yet."""
    monkeypatch.setenv("SIXDMA_MY_WORK", str(tmp_path / "my_work"))
    return tmp_path / "my_work"
