"""What it costs to start from arrays and to end with arrays, beside the solve, on a million synthetic edges."""

import time

import numpy as np
from scipy.spatial.transform import Rotation

import rotascope

EDGES = 1_000_000
REPEATS = 5
SEED = 1


def sequence(links):
    i = np.repeat(np.arange(EDGES // links + 1), links)[:EDGES]
    return i, i + np.resize(np.arange(1, links + 1), EDGES)


def random_pairs(cameras, random):
    i, j = np.triu_indices(cameras, 1)
    chosen = np.sort(random.choice(len(i), EDGES, replace=False))
    return i[chosen], j[chosen]


def print_row(name, i, j, noise_rad, random, first_id=0, as_scipy=False):
    truth = Rotation.random(max(i.max(), j.max()) + 1, random_state=random)
    noise = Rotation.from_rotvec(random.normal(scale=noise_rad / np.sqrt(3), size=(len(i), 3)))
    measured = truth[i].inv() * truth[j] * noise
    arrays = i + first_id, j + first_id, measured if as_scipy else measured.as_matrix()
    runs = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        graph = rotascope.Graph(*arrays)
        built = time.perf_counter()
        result = rotascope.solve(graph)
        runs.append((built - start, result.seconds, time.perf_counter() - built - result.seconds))
    build, solve, rest = np.median(runs, axis=0)
    print(f"| {name} | {result.status} | {1000 * build:.0f} | {1000 * solve:.0f} | {1000 * rest:.0f} "
          f"| {(build + rest) / solve:.0%} |", flush=True)


def main():
    random = np.random.default_rng(SEED)
    print("| Graph | Status | `Graph()`, ms | The library's solve, ms | The rest of `solve()`, ms | Overhead |")
    print("|---|---|--:|--:|--:|--:|")
    print_row("sequential, 333,336 cameras", *sequence(3), 0.02, random)
    print_row("… from SciPy's `Rotation`", *sequence(3), 0.02, random, as_scipy=True)
    print_row("… with GTSAM's symbols as ids", *sequence(3), 0.02, random, first_id=ord("x") << 56)
    print_row("random, 5,000 cameras", *random_pairs(5000, random), 0.1, random)
    print_row("complete, 1,415 cameras", *np.triu_indices(1415, 1), 0.1, random)


if __name__ == "__main__":
    main()
