import json
import os
import pickle
import shutil
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rotascope
from scenes import Ring, triangle

quietly = pytest.mark.filterwarnings("ignore::rotascope.DataWarning")


def test_a_file_gives_the_command_line_s_report(inputs, programs):
    path = inputs / "false-loop-robust-misses.g2o"
    loaded = rotascope.load(path)
    assert loaded.format == "g2o" and loaded.reference_rotations is None
    assert loaded.rotations.shape == (loaded.graph.camera_count, 3, 3)
    assert rotascope.solve(loaded.graph).cost == pytest.approx(0.09319747557, rel=1e-6)
    result = rotascope.solve(loaded.graph, robust=True)
    assert [loaded.graph.i[result.rejected_edges].tolist(), loaded.graph.j[result.rejected_edges].tolist()] == [
        [133], [266]]
    printed = subprocess.run([programs / "rotascope-cli", "solve", path, "--robust", "--json"], capture_output=True)
    assert result.report() | {"seconds": 0} == json.loads(printed.stdout) | {"seconds": 0}
    assert result.report()["version"] == rotascope.__version__


@pytest.mark.parametrize("name, line", [("bad-zero-edge.g2o", 4), ("bad-nan.g2o", 2), ("bad-truncated.g2o", 11),
                                        ("absent.g2o", None)])
def test_a_bad_file_is_named_with_its_line(inputs, name, line):
    with pytest.raises(rotascope.InputError) as caught:
        rotascope.load(inputs / name)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.file, error.line) == (str(inputs / name), line)
        assert str(error) == f"{inputs / name}{f':{line}' if line else ''}: {error.cause}"


def test_a_name_that_is_not_utf8(inputs, tmp_path):
    path = os.fsencode(tmp_path) + b"/caf\xe9.g2o"
    with pytest.raises(rotascope.InputError) as caught:
        rotascope.load(path)
    assert os.fsencode(caught.value.file) == path
    shutil.copy(inputs / "clean.g2o", os.fsdecode(path))
    assert "6 cameras" in str(pickle.loads(pickle.dumps(rotascope.solve(rotascope.load(os.fsdecode(path)).graph))))


def test_hints_name_python_s_options(inputs):
    with pytest.warns(rotascope.DataWarning, match="transposed=True"):
        rotascope.load(inputs / "files/transposed-triangle.g2o")
    assert rotascope.solve(rotascope.load(inputs / "files/transposed-triangle.g2o", transposed=True).graph).cost < 1e-9
    with pytest.warns(rotascope.DataWarning):
        assert 'quaternions="wxyz"' in rotascope.load(inputs / "files/wxyz-edges.g2o").warnings[-1]


@quietly
def test_the_options_of_load(inputs):
    files = inputs / "files"
    for loaded in (rotascope.load(files / "wxyz-edges.g2o", quaternions="wxyz"),
                   rotascope.load(files / "robot-a.g2o", merge=[files / "robot-b.g2o"]),
                   rotascope.load(files / "robot-a.g2o", merge=files / "robot-b.g2o", format="g2o")):
        assert rotascope.solve(loaded.graph).cost == pytest.approx(0.001671516184, rel=1e-6)
    weighted = rotascope.load(files / "edge2-row-order.graph", weights="file")
    assert rotascope.solve(weighted.graph).cost == pytest.approx(0.08080668609, rel=1e-6)
    compared = rotascope.load(files / "base.g2o", reference=files / "ref-kitti.txt")
    assert compared.positions.shape == (8, 3)
    assert np.median(rotascope.solve(compared.graph).reference_errors_deg) == pytest.approx(0.192, abs=1e-3)
    for options in (dict(weights="precision"), dict(weights="heavy"), dict(quaternions="zyxw"), dict(format="none"),
                    dict(min_shared_points=3), dict(reference="a\0b")):
        with pytest.raises(ValueError):
            rotascope.load(files / "base.g2o", **options)


@quietly
def test_rotations_of_one_component_are_judged_alone(inputs):
    folder = inputs / "colmap/glomap-two-components"
    loaded = rotascope.load(folder / "relpose.txt", rotations=folder / "rotations.txt")
    known = ~np.isnan(loaded.rotations[:, 0, 0])
    with pytest.warns(rotascope.DataWarning, match="Only the components"):
        result = rotascope.certify(loaded.graph)
    assert 0 < known.sum() < loaded.graph.camera_count
    assert_array_equal(result.ids, loaded.graph.ids[known])


@pytest.mark.parametrize("name", ["graph.g2o", "graph.g2o.gz", "graph.csv", "graph.rotascope"])
def test_a_graph_comes_back(tmp_path, name):
    ring = Ring()
    rotascope.save(tmp_path / name, ring.graph(np.linspace(1, 2, 80)))
    graph = rotascope.load(tmp_path / name, weights="file").graph
    assert_array_equal([graph.i, graph.j], [ring.i, ring.j])
    assert_allclose(graph.i_from_j, ring.matrices, atol=1e-12)
    assert_allclose(graph.weights, np.linspace(1, 2, 80))


def test_a_robust_result_is_saved_without_its_false_edges(tmp_path):
    result = rotascope.solve(Ring(false=[5]).graph(), robust=True)
    with pytest.warns(rotascope.DataWarning, match="Left out the 1 edge"):
        rotascope.save(tmp_path / "clean.g2o", result)
    again = rotascope.certify(rotascope.load(tmp_path / "clean.g2o").graph)
    assert (again.status, again.consistency.status, again.graph.edge_count) == ("certified", "consistent", 79)
    rotascope.save(tmp_path / "report.json", result)
    assert json.loads((tmp_path / "report.json").read_text())["robust"]["rejected_edges"][0]["index"] == 5


def verified_pairs(database):
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute("select pair_id from two_view_geometries where rows > 0")
        return {divmod(pair_id, 2**31 - 1) for pair_id, in rows}


@quietly
def test_a_database_is_saved_without_removed_pairs(inputs, tmp_path):
    original = shutil.copy(inputs / "colmap/room.db", tmp_path)
    graph = rotascope.load(original).graph
    edited = pickle.loads(pickle.dumps(graph.without_edges([0]).without_edges([0])))
    rotascope.save(tmp_path / "clean.db", edited)
    assert verified_pairs(original) - verified_pairs(tmp_path / "clean.db") == set(zip(graph.i[:2], graph.j[:2]))


def test_a_failed_save_loses_nothing(inputs, tmp_path):
    source = shutil.copy(inputs / "clean.g2o", tmp_path / "graph.json")
    result = rotascope.solve(rotascope.load(source).graph)
    for path, options in [(source, {}), (source, dict(format="pairs")), (source, dict(format="none")),
                          (tmp_path / "absent/out.g2o", {}), (tmp_path / "out.unknown", {})]:
        with pytest.raises(rotascope.OutputError, match=path.name):
            rotascope.save(path, result, **options)
    with pytest.raises(TypeError, match="Graph or a Result"):
        rotascope.save(tmp_path / "out.g2o", triangle().i_from_j)
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == (inputs / "clean.g2o").read_bytes()


def test_sphinx(data):
    graph = rotascope.load(data / "sfm/lu_sphinx.g2o").graph
    result = rotascope.solve(rotascope.Graph(graph.i, graph.j, graph.i_from_j))
    assert result.certified and not result.within_theorem_bound and result.edge_test_holds
    assert result.cost == pytest.approx(0.8058405855, rel=1e-6)
    assert (result.residuals_deg.max(), result.bounds.alpha_max_deg) == pytest.approx((23.406, 8.879), abs=1e-3)
    worst = result.consistency.suspect_edges[0]
    assert (graph.i[worst], graph.j[worst]) == (15, 34)
    assert rotascope.solve(graph.without_edges(worst)).cost == pytest.approx(0.4572495397, rel=1e-6)


def test_the_pumpkin_s_pairs(data):
    graph = rotascope.load(next((data / "graphs").glob("*[Pp]umpkin*"))).graph
    bounds = rotascope.bounds(graph)
    assert (graph.has_measurements, graph.edge_count, bounds.max_degree) == (False, 12276, 166)
    assert (bounds.fiedler, bounds.alpha_max_deg) == pytest.approx((12.904, 4.294), abs=1e-3)


@quietly
def test_save_spares_the_reference_and_can_keep_the_vertices(inputs, tmp_path):
    truth = shutil.copy(inputs / "poses/drift.truth.g2o", tmp_path)
    result = rotascope.solve(rotascope.load(inputs / "poses/drift.g2o", reference=truth).graph)
    with pytest.raises(rotascope.OutputError, match="the reference"):
        rotascope.save(truth, result)
    rotascope.save(tmp_path / "kept.g2o", result, keep_vertices=True)
    assert (tmp_path / "kept.g2o").read_text() == (inputs / "poses/drift.g2o").read_text()
