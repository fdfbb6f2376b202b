"""Synthetic scenes and expected values, from NumPy and SciPy alone."""

import numpy as np
from scipy.spatial.transform import Rotation

import rotascope


class Ring:
    """Cameras in a ring, each tied to the next few. The edges in `false` are turned by 70°."""

    def __init__(self, cameras=20, links=4, noise_deg=0.5, false=(), seed=1):
        random = np.random.default_rng(seed)
        self.truth = Rotation.random(cameras, random_state=seed)
        self.i = np.repeat(np.arange(cameras), links)
        self.j = (self.i + np.tile(np.arange(1, links + 1), cameras)) % cameras
        errors = random.normal(scale=np.radians(noise_deg), size=(len(self.i), 3))
        for edge in false:
            errors[edge] *= np.radians(70) / np.linalg.norm(errors[edge])
        self.measured = self.truth[self.i].inv() * self.truth[self.j] * Rotation.from_rotvec(errors)
        self.matrices = self.measured.as_matrix()

    def graph(self, *weights, **options):
        return rotascope.Graph(self.i, self.j, self.matrices, *weights, **options)

    def cost(self, rotations, weights=1):
        return np.sum(weights * np.sum((rotations[self.i] @ self.matrices - rotations[self.j]) ** 2, axis=(1, 2)))

    def errors_deg(self, rotations):
        turns = Rotation.from_matrix(rotations) * self.truth.inv()
        return np.degrees((turns.mean().inv() * turns).magnitude())


def triangle():
    """Each turn is measured 2° too large, so the optimum costs 3 · 8 sin²(1°)."""
    return rotascope.Graph([0, 1, 2], [1, 2, 0], Rotation.from_euler("z", [[122]] * 3, degrees=True))


TRIANGLE_COST = 24 * np.sin(np.radians(1)) ** 2


def slow_graph():
    """Algorithm 1 takes many minutes on this long cycle, from a random start."""
    return Ring(cameras=600, links=1, noise_deg=10).graph()
