import multiprocessing
import subprocess
import sys
import time
from functools import partial

import pytest

from sixdma_core.viz.book import workers
from sixdma_core.viz.book.workers import run_all
from tests.workbook.pages import BOOK


def test_each_result_comes_back_under_its_key():
    assert run_all({n: partial(pow, 2, n) for n in (5, 0, 3)}, "Powers") == {5: 32, 0: 1, 3: 8}


@pytest.mark.slow
def test_a_studys_workers_load_no_drawing_library():
    program = """
import sys
from sixdma_book.advice import trials
assert not {"matplotlib", "pyvista"} & set(sys.modules)
import sixdma_core.viz
assert "station_scene" in dir(sixdma_core.viz)
assert sixdma_core.viz.explore.say
assert sixdma_core.viz.station_scene is sixdma_core.viz.station.station_scene
"""
    subprocess.run([sys.executable, "-c", program], cwd=BOOK, check=True)


def test_a_failing_job_raises_its_own_error():
    with pytest.raises(ValueError, match="twelve"):
        run_all({"bad": partial(int, "twelve")}, "Numbers")


def test_after_stop_no_job_goes_on(monkeypatch):
    def stopped(items, label):
        running.extend(multiprocessing.active_children())
        raise KeyboardInterrupt

    running = []
    monkeypatch.setattr(workers, "progress", stopped)
    with pytest.raises(KeyboardInterrupt):
        run_all({n: partial(time.sleep, 20) for n in range(4)}, "Sleeping")
    # A worker that had finished its jobs would have left with 0.
    assert running
    assert all(process.exitcode not in (0, None) for process in running)


@pytest.mark.slow
def test_workers_start_where_the_temporary_folder_has_a_long_name(tmp_path):
    (folder := tmp_path / ("long" * 30)).mkdir()
    program = f"""
import functools, tempfile
from sixdma_core.viz.book.workers import run_all
tempfile.tempdir = {str(folder)!r}
assert run_all({{0: functools.partial(abs, -1)}}, "One job") == {{0: 1}}
"""
    subprocess.run([sys.executable, "-c", program], check=True)
