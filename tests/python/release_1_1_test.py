"""What release 1.1 promised. CONTRIBUTING.md says when these tests may change."""

import inspect
from operator import attrgetter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import rotascope

pytestmark = pytest.mark.filterwarnings("ignore:.*robust mode:rotascope.DataWarning")

# The positional parameters in order, then the keywords.
CALLS = {
    "Graph": ("i j i_from_j weights", "translations names forward"),
    "Graph.index_of": ("self ids", ""),
    "Graph.without_edges": ("self edges", ""),
    "Graph.without_cameras": ("self ids", ""),
    "Graph.with_trusted_edges": ("self edges", ""),
    "Graph.with_inverted_edges": ("self edges", ""),
    "Iteration.rotations": ("self", ""),
    "Result.text": ("self list_all", ""),
    "Result.report": ("self", ""),
    "load": ("path", "weights format reference rotations merge transposed quaternions keep_focal_lengths "
                     "min_shared_points"),
    "save": ("path what", "format"),
    "solve": ("graph", "robust robust_scale_deg solver init seed time_limit_seconds callback"),
    "certify": ("graph rotations", ""),
    "check": ("graph", ""),
    "bounds": ("graph", ""),
    "findings": ("graph", ""),
    "show": ("what", "images select"),
}

FIELDS = {
    "Loaded": "graph format warnings rotations reference_rotations positions",
    "Graph": "camera_count edge_count ids names i j i_from_j has_measurements weights translations",
    "Iteration": "index phase component rank objective",
    "Result": "graph rotations status proof doubt cost lower_bound tolerance estimated_lower_bound relaxation_rank "
              "robust rejected_edges consistency ending iterations seconds certified ids weights residuals_deg "
              "reference_errors_deg bounds within_theorem_bound edge_test_holds min_eigenvalue case findings",
    "Consistency": "status passes noise_deg suspect_edges suspect_faults suspect_decided suspect_cameras "
                   "suspect_camera_reasons unchecked_edges misses_deg redundancies camera_uncertainties_deg "
                   "file_weights_fit_better",
    "Bounds": "alpha_max_deg alpha_sharp_deg cycle_bound_deg fiedler normalized_fiedler converged min_degree "
              "max_degree ids fiedler_vector",
    "Finding": "kind severity title detail cameras edges remedies alpha_max_after_deg makes_theorem_hold",
}


@pytest.mark.parametrize("name", CALLS)
def test_calls_keep_their_parameters(name):
    positional, keywords = (names.split() for names in CALLS[name])
    bound = inspect.signature(attrgetter(name)(rotascope)).bind(*positional, **{key: key for key in keywords})
    assert bound.arguments == {key: key for key in positional + keywords}


def test_objects_keep_their_fields(inputs):
    loaded = rotascope.load(inputs / "release-1.1.rotascope")
    steps = []
    result = rotascope.solve(loaded.graph, callback=steps.append)
    objects = [loaded, loaded.graph, steps[0], result, result.consistency, result.bounds, result.findings[0]]
    for (name, fields), found in zip(FIELDS.items(), objects, strict=True):
        assert isinstance(found, getattr(rotascope, name))
        assert [field for field in fields.split() if not hasattr(found, field)] == []


def test_a_project_of_version_2_opens(inputs):
    """A synthetic graph of all pairs of eight cameras, with 0.1° of noise, saved after a robust solve.

    Edge 3 is false. Edge 5 was given inverted, and an edit turns it back. Further edits trust edge 7 and disable
    the last edge. The file is never written again.
    """
    path = inputs / "release-1.1.rotascope"
    assert path.read_bytes()[:16] == b"\x89Rotascope\r\n\2\0\0\0"
    loaded = rotascope.load(path)
    graph = loaded.graph
    truth = Rotation.from_rotvec(np.outer(range(8), [5, -10, 15]), degrees=True)
    i, j = (ends[:-1] for ends in np.triu_indices(8, 1))
    i[5], j[5] = j[5], i[5]
    assert_array_equal([graph.i, graph.j], [10 + i, 10 + j])
    assert graph.names == tuple(f"größe-{k}.jpg" for k in range(8))
    errors_deg = np.degrees((truth[j].inv() * truth[i] * Rotation.from_matrix(graph.i_from_j.copy())).magnitude())
    assert_allclose(errors_deg, [70 if e == 3 else 0.1 for e in range(27)], atol=1e-6)
    assert_allclose(loaded.rotations, truth.as_matrix(), atol=0.02)
    result = rotascope.solve(graph, robust=True)
    assert_array_equal(result.rejected_edges, [3])
    assert "1 trusted edge" in " ".join(result.text().split())
