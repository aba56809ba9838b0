"""Where Chromium is, and the flags that keep it off the network."""

import os
import shutil
from pathlib import Path

ON_PATH = ("chromium", "chromium-browser", "google-chrome")
MACOS_APPS = ("Chromium", "Google Chrome", "Microsoft Edge")
WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
WINDOWS_PROGRAMS = (
    "Chromium/Application/chrome.exe",
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)


def find_chromium() -> str | None:
    """The first browser of Chromium's family on PATH, or where macOS or Windows installs one."""
    on_macos = [
        folder / f"{app}.app/Contents/MacOS/{app}"
        for app in MACOS_APPS
        for folder in (Path("/Applications"), Path("~/Applications"))
    ]
    on_windows = [
        Path(os.environ[folder], program)
        for program in WINDOWS_PROGRAMS
        for folder in WINDOWS_FOLDERS
        if folder in os.environ
    ]
    places = [*ON_PATH, *map(os.path.expanduser, on_macos), *map(str, on_windows)]
    return next(filter(None, map(shutil.which, places)), None)


CHROMIUM = find_chromium()
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--enable-unsafe-swiftshader",
    "--no-first-run",
]
