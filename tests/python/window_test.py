import os
import shlex
import sys
import time

import pytest

import rotascope
from scenes import Ring, triangle


def use_program(monkeypatch, folder, script):
    program = folder / "program"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setenv("ROTASCOPE_PROGRAM", str(program))


@pytest.mark.parametrize("what", [
    lambda: Ring(false=[5]).graph(),
    lambda: rotascope.solve(Ring(false=[5]).graph().without_edges([70]), robust=True, init=Ring().truth),
    lambda: rotascope.Graph(Ring().i, Ring().j, None),
])
def test_the_real_window_opens_it(what, programs, tmp_path, monkeypatch):
    # With --screenshot it fails on any error, such as a selection that the scene lacks.
    picture = tmp_path / "window.png"
    use_program(monkeypatch, tmp_path, f'exec {shlex.quote(str(programs / "rotascope"))} "$@" --screenshot {picture}')
    assert rotascope.show(what(), select=(1, 3), images=tmp_path).wait() == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_show_returns_while_the_window_is_open(programs, tmp_path, monkeypatch):
    for name in "XDG_CONFIG_HOME", "XDG_DATA_HOME":
        monkeypatch.setenv(name, str(tmp_path))
    window = rotascope.show(triangle())
    try:
        time.sleep(1)
        assert window.poll() is None
        assert os.path.samefile(window.args[0], programs / "rotascope")
        assert os.getsid(window.pid) != os.getsid(0)
    finally:
        window.kill()
        window.wait()


def test_the_window_gets_the_graph_and_not_opencv_s_qt(tmp_path, monkeypatch):
    copy = tmp_path / "copy.rotascope"
    use_program(monkeypatch, tmp_path, f'cat >{copy}; test -z "$QT_QPA_PLATFORM_PLUGIN_PATH"')
    monkeypatch.setenv("QT_QPA_PLATFORM_PLUGIN_PATH", f"{sys.prefix}/site-packages/cv2/qt/plugins")
    assert rotascope.show(Ring().graph(names={0: "first.jpg"})).wait() == 0
    graph = rotascope.load(copy).graph
    assert (graph.edge_count, graph.names[0]) == (80, "first.jpg")


def test_no_display_is_an_error(monkeypatch):
    for name in "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM":
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(RuntimeError, match="no display"):
        rotascope.show(triangle())
