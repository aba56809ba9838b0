"""A real Jupyter server on loopback, with settings of its own."""

import json
import os
import secrets
import subprocess
import time
from contextlib import contextmanager

OFFLINE_LAB = [
    "--expose-app-in-browser",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
]
FOLDERS = [
    "JUPYTER_RUNTIME_DIR",
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTERLAB_WORKSPACES_DIR",
    "JUPYTERLAB_SETTINGS_DIR",
]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)
    return result


@contextmanager
def serving(command, folder, scratch, **environment):
    """Runs `command` in `folder`, and gives a function from a path to its address."""
    own = {name: scratch / name for name in FOLDERS}
    settings = own["JUPYTERLAB_SETTINGS_DIR"] / "@jupyterlab/notebook-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}', "utf-8")
    token = secrets.token_hex()
    server = subprocess.Popen(
        [*command, "--no-browser", "--allow-root", "--ip=127.0.0.1"],
        cwd=folder,
        env={**os.environ, **own, "JUPYTER_TOKEN": token, **environment},
    )
    try:
        records = own["JUPYTER_RUNTIME_DIR"].glob
        text = eventually(lambda: "".join(f.read_text("utf-8") for f in records("*server-*.json")))
        yield lambda path: f"http://127.0.0.1:{json.loads(text)['port']}/{path}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def run_all_in_lab(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
