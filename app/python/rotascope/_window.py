"""Opens the desktop application, which is a program of its own."""

import os
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

from . import _core
from ._files import PathLike, parts_of
from ._graph import Graph
from ._result import Result


def _find_program() -> str:
    if chosen := os.environ.get("ROTASCOPE_PROGRAM"):
        return chosen
    # In a checkout, this package is build/python/rotascope.
    built = Path(_core.__file__).parent.parent.parent / "bin" / "rotascope"
    found = shutil.which(str(built)) or shutil.which("rotascope")
    if found is None:
        raise RuntimeError("show() needs the program rotascope, and it is not on PATH. Install Rotascope's Debian "
                           "package, or run ./dev build in its checkout and set ROTASCOPE_PROGRAM to "
                           "build/bin/rotascope there")
    return found


def _environment() -> dict[str, str]:
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        raise RuntimeError('there is no display to open a window on. save("NAME.rotascope", ...) writes a project '
                           "that the window opens on another machine")
    # Importing OpenCV points these at its own Qt 5, whose plugins Qt 6 cannot load.
    return {name: value for name, value in os.environ.items() if not (name.startswith("QT_QPA_") and "/cv2/" in value)}


def show(what: Graph | Result, *, images: PathLike | None = None,
         select: int | tuple[int, int] | None = None) -> "subprocess.Popen[bytes]":
    """Opens the window on a graph, which it solves, or on a result. Returns at once, with the window's process.

    The window works on a copy, and stays open when Python ends. `images` is the folder of the cameras'
    photographs. `select` is a camera's id, or the two ids of an edge.

    Raises RuntimeError if there is no display, or the program is not found: pip installs only this module.
    The environment variable ROTASCOPE_PROGRAM can give its path.
    """
    source, outcome = parts_of(what)
    command = [_find_program(), "-"]
    if images is not None:
        if not os.path.isdir(images):
            raise ValueError(f"images: {os.fsdecode(images)} is not a folder")
        command.append(f"--images={os.fsdecode(images)}")
    if select is not None:
        command.append("--select=" + "-".join(map(str, select if isinstance(select, tuple) else (select,))))
    environment = _environment()
    # A file without a name, so that it lasts until the window has read it and needs no cleaning up.
    with tempfile.TemporaryFile() as project:
        project.write(_core.project_bytes(source, outcome))
        project.seek(0)
        # In its own session, a Ctrl-C meant for Python does not close it.
        process = subprocess.Popen(command, stdin=project, stdout=subprocess.DEVNULL, env=environment,
                                   start_new_session=True)
    threading.Thread(target=process.wait, name="rotascope window", daemon=True).start()
    return process
