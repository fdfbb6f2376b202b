import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import rotascope
from scenes import TRIANGLE_COST, Ring, triangle


@pytest.mark.parametrize("solver", ["auto", "bcd", "lm"])
def test_a_known_optimum(solver):
    result = rotascope.solve(triangle(), solver=solver)
    assert (result.status, result.certified, result.doubt) == ("certified", True, None)
    assert result.cost == pytest.approx(TRIANGLE_COST, rel=1e-6)
    assert result.cost - result.tolerance <= result.lower_bound <= TRIANGLE_COST
    assert_allclose(result.residuals_deg, 2, atol=1e-2)
    thirds = Rotation.from_euler("z", [[0], [120], [240]], degrees=True)
    assert_allclose(result.rotations, thirds.as_matrix(), atol=1e-4)


def test_rotations_are_world_from_camera_in_the_order_of_ids():
    ring = Ring()
    ids = np.random.default_rng(1).permutation(1000)[:20]
    weights = np.linspace(1, 3, 80)
    graph = rotascope.Graph(ids[ring.i], ids[ring.j], ring.matrices, weights)
    result = rotascope.solve(graph)
    rotations = result.rotations[np.searchsorted(result.ids, ids)]
    assert result.graph is graph
    assert ring.errors_deg(rotations).max() < 1
    assert result.cost == pytest.approx(ring.cost(rotations, weights), rel=1e-9)
    assert result.consistency.status == "consistent"
    assert_array_equal(result.weights, weights)


def test_false_edges_are_found_and_rejected():
    ring = Ring(false=[5, 50])
    plain = rotascope.solve(ring.graph())
    assert (plain.status, plain.case, plain.consistency.passes) == ("certified", "outliers", False)
    assert plain.findings[0].kind == "outliers" and sorted(plain.findings[0].edges) == [5, 50]
    assert "certified" in repr(plain) and "data outliers, 2 suspect edges" in repr(plain)
    assert "robust=True" in " ".join(str(plain).split()) and "--" not in str(plain)
    assert ring.errors_deg(plain.rotations).max() > 4
    for consistency in plain.consistency, rotascope.check(ring.graph()):
        assert sorted(consistency.suspect_edges) == [5, 50]
        assert_array_equal(consistency.suspect_faults, ["rotation"] * 2)
        assert consistency.suspect_decided.all()
        assert_allclose(consistency.misses_deg[[5, 50]], 70, atol=1.5)
        assert consistency.noise_deg == pytest.approx(0.5, rel=0.15)

    robust = rotascope.solve(ring.graph(), robust=True)
    assert (robust.status, robust.consistency.status) == ("certified", "cleaned")
    assert_array_equal(robust.rejected_edges, [5, 50])
    assert robust.cost == pytest.approx(ring.cost(robust.rotations, robust.weights), rel=1e-9)
    assert ring.errors_deg(robust.rotations).max() < 1
    assert "for the final weights" in repr(robust)


def test_trust_and_a_fixed_scale():
    graph = Ring(false=[5]).graph()
    assert 5 not in rotascope.solve(graph.with_trusted_edges([5]), robust=True).rejected_edges
    assert rotascope.solve(graph, robust=True, robust_scale_deg=10).rejected_edges.tolist() == [5]
    assert rotascope.solve(graph, robust=True, robust_scale_deg=40).rejected_edges.tolist() == []


def test_translations_expose_an_edge_whose_rotation_fits():
    ring = Ring(cameras=40, links=3, noise_deg=0.1)
    random = np.random.default_rng(2)
    positions = random.uniform(0, 10, (40, 3))
    translations = ring.truth[ring.i].inv().apply(positions[ring.j] - positions[ring.i])
    translations += random.normal(scale=0.01, size=translations.shape)
    translations[31] += 8
    graph = ring.graph(translations=translations)
    assert_array_equal(graph.translations, translations)
    consistency = rotascope.check(graph)
    assert (consistency.suspect_edges.tolist(), consistency.suspect_faults.tolist()) == ([31], ["translation"])


def test_cameras_in_doubt_are_named_by_id():
    ring = Ring(false=[])
    graph = rotascope.Graph([*ring.i, 0, 5, 10], [*ring.j, 77, 77, 77],
                            np.concatenate([ring.matrices, Rotation.random(3, random_state=5).as_matrix()]))
    consistency = rotascope.solve(graph, robust=True).consistency
    assert (consistency.status, consistency.suspect_cameras.tolist()) == ("ambiguous", [77])
    assert consistency.suspect_camera_reasons.tolist() == ["edges_disagree"]
    assert "1 camera in doubt" in repr(consistency)


def test_certify_does_not_move_the_rotations():
    ring = Ring()
    graph = ring.graph()
    truth = rotascope.certify(graph, ring.truth)
    assert (truth.status, truth.doubt, truth.proof) == ("not_certified", "not_stationary", None)
    assert truth.cost == pytest.approx(ring.cost(ring.truth.as_matrix()), rel=1e-9)
    assert_allclose(truth.rotations, ring.truth.as_matrix(), atol=1e-15)
    optimum = rotascope.solve(graph, init=ring.truth)
    assert_allclose(optimum.rotations[0], ring.truth[0].as_matrix(), atol=1e-12)
    assert truth.lower_bound <= optimum.cost < truth.cost
    assert rotascope.certify(graph, optimum.rotations).certified


def test_a_local_minimum_is_not_certified(inputs):
    graph = rotascope.load(inputs / "wound-cycle.g2o").graph
    wound = rotascope.certify(graph)
    assert (wound.status, wound.doubt) == ("not_certified", "negative_eigenvalue")
    assert wound.cost == pytest.approx(0.07895657545)
    assert wound.min_eigenvalue == pytest.approx(-3.947829e-5, rel=1e-3)
    assert rotascope.solve(graph, init="file").cost < 1e-6


def test_a_duality_gap(inputs):
    result = rotascope.solve(rotascope.load(inputs / "duality-gap.g2o").graph)
    assert (result.status, result.certified) == ("duality_gap", False)
    assert result.lower_bound == pytest.approx(99.9183, abs=1e-3)
    assert result.relaxation_rank > 3


def test_bounds_against_a_dense_laplacian():
    ring, weights = Ring(), np.linspace(1, 2, 80)
    adjacency = np.zeros((20, 20))
    adjacency[ring.i, ring.j] = adjacency[ring.j, ring.i] = weights
    degrees = adjacency.sum(axis=0)
    laplacian = np.diag(degrees) - adjacency
    fiedler = np.linalg.eigvalsh(laplacian)[1]
    normalized = np.linalg.eigvalsh(laplacian / np.sqrt(np.outer(degrees, degrees)))[1]
    result = rotascope.solve(ring.graph(weights))
    for bounds in rotascope.bounds(result.graph), result.bounds:
        assert (bounds.fiedler, bounds.normalized_fiedler) == pytest.approx((fiedler, normalized))
        assert (bounds.min_degree, bounds.max_degree) == pytest.approx((degrees.min(), degrees.max()))
        assert np.radians(bounds.alpha_max_deg) == pytest.approx(
            2 * np.arcsin(np.sqrt(0.25 + fiedler / (2 * degrees.max())) - 0.5))
        assert np.radians(bounds.alpha_sharp_deg) == pytest.approx(np.arcsin(np.sqrt(normalized / 2)))
        assert_allclose(laplacian @ bounds.fiedler_vector, fiedler * bounds.fiedler_vector, atol=1e-3)
        assert bounds.converged and bounds.cycle_bound_deg is None
    assert result.within_theorem_bound and result.edge_test_holds
    assert "cycle bound 60°" in repr(rotascope.bounds(triangle()))


def test_pairs_alone_have_findings_but_no_solution():
    graph = rotascope.Graph([1, 2, 3, 3, 2], [2, 3, 1, 9, 1], None)
    assert repr(graph) == "<Graph: 4 cameras, 4 pairs>"
    assert rotascope.bounds(graph).fiedler == pytest.approx(1)
    found = {finding.kind: finding for finding in rotascope.findings(graph)}
    assert found["bridges"].edges.tolist() == [3]
    assert found["bridges"].title in str(found["bridges"])
    for call in rotascope.solve, rotascope.certify, rotascope.check, lambda pairs: pairs.i_from_j:
        with pytest.raises(ValueError, match="pairs but no rotations"):
            call(graph)


def test_the_seed_decides_a_random_start():
    first, again, other = (rotascope.solve(triangle(), init="random", seed=seed).rotations for seed in (7, 7, 8))
    assert_array_equal(first, again)
    assert not np.allclose(first, other)


@pytest.mark.parametrize("call, message", [
    (lambda graph: rotascope.solve(graph, solver="fast"), "the solvers are auto, bcd, lm"),
    (lambda graph: rotascope.solve(graph, init="best"), "must be one of default, chordal, tree, random, file"),
    (lambda graph: rotascope.solve(graph, init="file"), "no rotations to start from"),
    (lambda graph: rotascope.solve(graph, init=[np.eye(3), -np.eye(3), np.eye(3)]), "init[1]: the matrix is a refl"),
    (lambda graph: rotascope.solve(graph, seed=-1), "seed must be"),
    (lambda graph: rotascope.solve(graph, time_limit_seconds=-1), "time limit"),
    (lambda graph: rotascope.solve(graph, robust_scale_deg=5), "needs robust=True"),
    (lambda graph: rotascope.solve(graph, robust=True, robust_scale_deg=np.nan), "robust scale"),
    (lambda graph: rotascope.certify(graph, [np.eye(3)] * 2), "rotations has shape (2, 3, 3)"),
    (lambda graph: rotascope.certify(graph, np.full((3, 3, 3), np.nan)), "rotations[0]: "),
    (lambda graph: rotascope.certify(graph), "rotation"),
])
def test_bad_options_are_named(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(triangle())


def test_a_result_survives_pickling():
    result = rotascope.solve(Ring(false=[5]).graph(names={3: "a.jpg"}), robust=True)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.status, copy.consistency.status, copy.case) == ("certified", "cleaned", "reweighted")
    assert copy.cost == pytest.approx(result.cost, rel=1e-12)
    assert_allclose(copy.rotations, result.rotations, atol=1e-15)
    assert (copy.rejected_edges.tolist(), copy.graph.names[3]) == ([5], "a.jpg")


@pytest.mark.filterwarnings("ignore::rotascope.DataWarning")
def test_each_camera_in_doubt_has_the_reason_of_the_report(data):
    result = rotascope.solve(rotascope.load(data / "sfm" / "ellis_island.g2o").graph, robust=True)
    found = dict(zip(result.consistency.suspect_cameras, result.consistency.suspect_camera_reasons))
    assert found == {camera["id"]: camera["reason"] for camera in result.report()["consistency"]["suspect_cameras"]}
    assert len(set(found.values())) > 1
