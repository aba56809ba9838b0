"""The vtk.js viewer that ships with trame-vtk. All use of that package's internals is here."""

import io
import json
import re
import uuid
import zipfile
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

#: The most layers, that is styles, that one scene can have.
ACTORS = 24


@cache
def viewer_script() -> str:
    """The viewer's JavaScript, made fit to run inside another page."""
    package = metadata.distribution("trame-vtk")
    page = Path(str(package.locate_file("trame_vtk/tools/static_viewer.html"))).read_text("utf-8")
    script = page[page.index('<script type="module">') :].split(">", 1)[1].rsplit("</script>", 1)[0]
    remote_icons = r"\[16,32,96,160,196\](?=\.forEach)", "[]"
    taking_over_the_page = r"var \w+=\w+\.extractURLParameters\(\);if[^\n]*?(?=window\.Offline)", ""
    chatter = r"console\.log\(Object\.keys\(\w+\)\),", ""
    for pattern, replacement in (remote_icons, taking_over_the_page, chatter):
        script, found = re.subn(pattern, replacement, script)
        if found != 1:
            raise ValueError(f"trame-vtk {package.version} has another viewer; install 2.11.17")
    notice = f"/* vtk.js, from trame-vtk\n{package.read_text('licenses/LICENSE')}*/"
    return f'{notice}\nwindow.global ??= {{}};\n(() => {{"use strict";{script}\n}})();\n'


def empty_window() -> bytes:
    """A zipped window of empty actors, in the viewer's format, for `painter.js` to fill.

    The viewer exposes no constructors. Filling its actors in place also keeps the camera.
    """

    def node(kind: str, method: str, children: list[Any], **properties: object) -> dict[str, Any]:
        calls = [[method, [f"instance:${{{child['id']}}}"]] for child in children]
        # All windows of a page share one table of objects, so the names must not repeat.
        identity = {"id": uuid.uuid4().hex[:12], "mtime": 1, "type": kind}
        return {**identity, "properties": properties, "dependencies": children, "calls": calls}

    meshes = [node("vtkPolyData", "", [], fields=[]) for _ in range(ACTORS)]
    mappers = [node("vtkMapper", "setInputData", [mesh]) for mesh in meshes]
    actors = [node("vtkActor", "setMapper", [mapper], visibility=False) for mapper in mappers]
    renderer = node("vtkRenderer", "addViewProp", actors, background=[1, 1, 1])
    state = {"hashes": {}, "scene": node("vtkRenderWindow", "addRenderer", [renderer])}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("index.json", json.dumps(state))
    return file.getvalue()
