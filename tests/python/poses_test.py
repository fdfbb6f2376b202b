import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rotascope

I, J = [0, 1, 0], [1, 2, 2]
STEPS = np.array([[1.0, 0, 0], [1, 0, 0], [2.3, 0, 0]])


def matrices():
    poses = np.tile(np.eye(4), (3, 1, 1))
    poses[:, :3, 3] = STEPS
    return poses


@pytest.mark.parametrize("poses, size", [(STEPS, 3), (matrices(), 6)])
def test_three_poses_on_a_line(poses, size):
    result = rotascope.solve(rotascope.Graph(I, J, poses), poses=True)
    assert result.certified
    assert (result.cost, result.chi2) == pytest.approx((0.03, 0.03))
    assert_allclose(result.positions, [[0, 0, 0], [1.1, 0, 0], [2.2, 0, 0]], atol=1e-12)
    graph = rotascope.Graph(I, J, poses, information=np.tile(4 * np.eye(size), (3, 1, 1)))
    assert rotascope.solve(graph, poses=True).cost == pytest.approx(0.12)
    assert rotascope.solve(graph).positions is None


def test_a_file_has_its_own_information_unless_weights_are_named(inputs):
    path = inputs / "poses" / "drift.g2o"
    result = rotascope.solve(rotascope.load(path).graph, poses=True, refine=True)
    assert (result.cost, result.chi2) == pytest.approx((48.82675998, 30.75975), rel=1e-6)
    assert result.report()["problem"] == "poses"
    again = pickle.loads(pickle.dumps(result))
    assert again.certified
    assert_allclose(again.positions, result.positions)
    assert rotascope.solve(rotascope.load(path, weights="unit").graph, poses=True).cost < 1


def test_certify_takes_positions():
    graph = rotascope.Graph(I, J, STEPS)
    best = rotascope.solve(graph, poses=True)
    assert rotascope.certify(graph, best.rotations, poses=True, positions=best.positions).certified
    stretched = rotascope.certify(graph, best.rotations, poses=True, positions=2 * best.positions)
    assert (stretched.doubt, stretched.report()["comparison"]["standing"]) == ("not_stationary", "not_converged")


def test_bad_poses_are_refused_with_their_index():
    poses = matrices()
    poses[1] = poses[1].T
    with pytest.raises(ValueError, match=r"i_from_j\[1\]: the last row"):
        rotascope.Graph(I, J, poses)
    information = np.tile(np.eye(3), (3, 1, 1))
    information[2, 0, 1] = np.nan
    with pytest.raises(ValueError, match=r"information\[2\]: the matrix is not symmetric"):
        rotascope.Graph(I, J, STEPS, information=information)
    with pytest.raises(rotascope.InputError, match="solve the rotations alone"):
        rotascope.solve(rotascope.Graph(I, J, matrices()[:, :3, :3]), poses=True)
