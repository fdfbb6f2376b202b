import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import rotascope
from scenes import Ring


def test_ids_ascend_and_edges_keep_their_order():
    matrices = Rotation.random(2, random_state=1).as_matrix()
    graph = rotascope.Graph([70, 5], [5, 31], matrices, [2, 3], names={5: "ä.jpg", 99: "unused"})
    assert_array_equal(graph.ids, [5, 31, 70])
    assert_array_equal([graph.i, graph.j], [[70, 5], [5, 31]])
    assert_allclose(graph.i_from_j, matrices, atol=1e-15)
    assert_array_equal(graph.weights, [2, 3])
    assert graph.names == ("ä.jpg", "", "")
    assert graph.translations is None
    assert graph.index_of(70) == 2
    assert_array_equal(graph.index_of([[31, 5]]), [[1, 0]])
    assert repr(graph) == "<Graph: 3 cameras, 2 edges>"


@pytest.mark.parametrize("form", [
    lambda ring: ring.measured,
    lambda ring: list(ring.measured),
    lambda ring: list(ring.matrices),
    lambda ring: ring.matrices.tolist(),
    lambda ring: np.asfortranarray(ring.matrices),
    lambda ring: np.repeat(ring.matrices, 2, axis=0)[::2],
    lambda ring: ring.matrices.astype(">f8"),
    lambda ring: ring.matrices.astype(np.float32),
])
def test_every_form_of_rotations_means_the_same(form):
    ring = Ring()
    assert_allclose(rotascope.Graph(ring.i, ring.j, form(ring)).i_from_j, ring.matrices, atol=2e-7)


@pytest.mark.parametrize("dtype", [np.uint8, np.int32, ">i8", np.uint64, float])
def test_every_type_of_ids_means_the_same(dtype):
    ring = Ring()
    pairs = np.column_stack([ring.i, ring.j]).astype(dtype)
    graph = rotascope.Graph(pairs[:, 0], pairs[:, 1], ring.matrices)
    assert_array_equal([graph.i, graph.j], [ring.i, ring.j])
    assert graph.ids.dtype == np.int64


def test_large_ids_are_exact():
    x0 = ord("x") << 56
    symbols = rotascope.Graph([x0 + 1], [x0], Rotation.identity())
    assert symbols.ids.tolist() == [x0, x0 + 1]
    assert symbols.names == ("x0", "x1")
    largest = rotascope.Graph([1, 2**64 - 1], [2**64 - 2, 1], Rotation.identity(2))
    assert largest.ids.tolist() == [1, 2**64 - 2, 2**64 - 1]
    assert largest.index_of([1, 2**64 - 1]).tolist() == [0, 2]


def test_the_graph_shares_no_memory():
    ring = Ring()
    graph, before = ring.graph(), ring.matrices.copy()
    ring.matrices[:] = 0
    assert_allclose(graph.i_from_j, before, atol=1e-15)
    assert len(Rotation.from_matrix(graph.i_from_j)) == 80
    with pytest.raises(ValueError, match="read-only"):
        graph.weights[0] = 5


def changed(array, index, value):
    array = np.array(array, dtype=np.result_type(array, np.asarray(value)))
    array[index] = value
    return array


RING = Ring()
ONES = np.ones(80)


@pytest.mark.parametrize("arguments, message", [
    (dict(i_from_j=changed(RING.matrices, (7, 1, 1), np.nan)), "i_from_j[7]: the rotation matrix holds NaN"),
    (dict(i_from_j=changed(RING.matrices, (79, 0, 0), np.inf)), "i_from_j[79]: the rotation matrix holds NaN"),
    (dict(i_from_j=changed(RING.matrices, 12, -RING.matrices[12])), "i_from_j[12]: the matrix is a reflection"),
    (dict(i_from_j=changed(RING.matrices, 0, 2 * np.eye(3))), "i_from_j[0]: the matrix is not a rotation"),
    (dict(i_from_j=RING.matrices[1:]), "i_from_j has shape (79, 3, 3), and must have (80, 3, 3)"),
    (dict(i_from_j=RING.matrices.T), "i_from_j has shape (3, 3, 80)"),
    (dict(i_from_j=RING.measured.as_quat()), "Quaternions come in two orders"),
    (dict(i_from_j=RING.measured[:5]), "i_from_j has 5 rotations, and must have 80"),
    (dict(i_from_j=[*RING.matrices[:79], np.eye(4)]), "i_from_j[79] has shape (4, 4)"),
    (dict(i_from_j=RING.matrices.astype(complex)), "i_from_j must hold real numbers"),
    (dict(i=changed(RING.i, 3, -1)), "i[3]: -1 is not"),
    (dict(j=changed(RING.j, 4, 1.5)), "j[4]: 1.5 is not"),
    (dict(j=changed(RING.j, 4, np.nan)), "j[4]: nan is not"),
    (dict(j=changed(RING.j, 4, 2.0**60)), "j[4]: 1.15"),
    (dict(i=[2**64] * 80), "i[0]: 18446744073709551616 is not"),
    (dict(i=["a.jpg"] * 80), "i must hold whole numbers"),
    (dict(i=RING.i[:, None]), "i has shape (80, 1)"),
    (dict(j=RING.j[1:]), "j has shape (79,), and i has (80,)"),
    (dict(j=changed(RING.j, 9, 2)), "j[9]: the edge joins camera 2 to itself"),
    (dict(i=[], j=[]), "at least one edge"),
    (dict(weights=changed(ONES, 5, 0)), "weights[5]: "),
    (dict(weights=changed(ONES, 6, np.nan)), "weights[6]: "),
    (dict(weights=[]), "weights has shape (0,)"),
    (dict(translations=changed(np.ones((80, 3)), (8, 2), np.nan)), "translations[8]: "),
    (dict(i_from_j=None, weights=ONES), "pairs without rotations take no weights"),
    (dict(names=["a"]), "names must map ids to names"),
    (dict(forward="y"), "forward is 'y'"),
])
def test_bad_arrays_are_named(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        rotascope.Graph(**dict(i=RING.i, j=RING.j, i_from_j=RING.matrices) | arguments)


def test_the_other_convention_is_noticed():
    with pytest.warns(rotascope.DataWarning, match="exchange i and j") as caught:
        rotascope.Graph(RING.i, RING.j, RING.measured.inv())
    assert caught[0].filename == __file__


def test_the_other_convention_is_noticed_in_a_large_dense_graph():
    i, j = np.triu_indices(700, 1)
    truth = Rotation.random(700, random_state=1)
    assert rotascope.Graph(i, j, truth[i].inv() * truth[j]).edge_count > 200_000
    with pytest.warns(rotascope.DataWarning, match="exchange i and j"):
        rotascope.Graph(j, i, truth[i].inv() * truth[j])


def test_half_turns_and_tiny_turns_keep_their_digits():
    axes = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, -1, 0], [0, 1, -1], [-1, 0, 1], [1, 1, 1], [1, -2, 3]])
    axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    angles = [0, 1e-9, np.pi / 2, np.pi - 1e-9, np.pi]
    matrices = Rotation.from_rotvec(np.concatenate([angle * axes for angle in angles])).as_matrix()
    assert_allclose(rotascope.Graph(range(40), range(1, 41), matrices).i_from_j, matrices, rtol=0, atol=2e-15)


def test_the_first_fault_is_the_one_named():
    matrices = np.tile(np.eye(3), (50_000, 1, 1))
    matrices[16_000:] *= -1
    with pytest.raises(ValueError, match=re.escape("i_from_j[16000]")):
        rotascope.Graph(np.arange(50_000), np.arange(1, 50_001), matrices)


def test_components_are_noticed():
    with pytest.warns(rotascope.DataWarning, match="2 components"):
        rotascope.Graph([0, 2], [1, 3], Rotation.identity(2))


def test_edits_follow_each_other():
    graph = RING.graph(np.arange(1, 81))
    edited = graph.without_edges([0, 1]).without_cameras(19).with_inverted_edges(0)
    kept = (np.arange(80) > 1) & (RING.i != 19) & (RING.j != 19)
    for result in edited, pickle.loads(pickle.dumps(edited)):
        assert_array_equal(result.ids, np.arange(19))
        assert_array_equal(result.weights, np.arange(1, 81)[kept])
        assert_array_equal(result.i, changed(RING.i, 2, RING.j[2])[kept])
        assert_allclose(result.i_from_j, RING.matrices[kept], atol=1e-15)
    assert_array_equal(graph.without_edges(~kept).j, RING.j[kept])
    assert graph.without_edges([]).edge_count == graph.edge_count == 80


@pytest.mark.parametrize("edit, message", [
    (lambda graph: graph.without_edges([3, 80]), "edges[1]: the graph has no edge 80"),
    (lambda graph: graph.without_edges([True, False]), "the mask has shape (2,)"),
    (lambda graph: graph.without_edges(range(80)), "no edge would be left"),
    (lambda graph: graph.without_cameras([1, 20]), "ids[1]: the graph has no camera 20"),
])
def test_bad_edits_are_named(edit, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        edit(RING.graph())
