"""Solving, certifying and checking. Each call releases the GIL, and Ctrl-C stops it."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, RotationsLike, as_floats, as_rotations
from ._errors import warn_caller
from ._graph import Graph
from ._job import Job
from ._records import Bounds, Consistency, Finding
from ._result import Result


class Iteration:
    """The solver's state after a step.

    index
        Counts the steps of the whole solve, from 0.
    phase
        "start", "descent", "relaxation", "polish" or "reweighting".
    component
        The one being solved. They go one after the other, largest first.
    rank
        3 on rotations, and more on the relaxation.
    objective
        What the solver is lowering, summed over components. The relaxation's can be below any rotations' cost.
    """

    def __init__(self, iterate: _core.Iterate) -> None:
        """Not for callers: solve() passes one to its callback."""
        self._iterate: _core.Iterate | None = iterate
        self.index = iterate.index()
        self.phase = iterate.phase()
        self.component = iterate.component()
        self.rank = iterate.rank()
        self.objective = iterate.objective()

    def rotations(self) -> Floats:
        """Shape (n, 3, 3): world_from_camera at this step. Only while the callback runs."""
        if self._iterate is None:
            raise RuntimeError("the solver has moved on: call rotations() inside the callback")
        return self._iterate.rotations()

    def __repr__(self) -> str:
        return f"<Iteration {self.index}: {self.phase}, rank {self.rank}, objective {self.objective:.10g}>"


def _observer(job: Job, callback: Callable[[Iteration], object]) -> Callable[[_core.Iterate], None]:
    def tell(iterate: _core.Iterate) -> None:
        iteration = Iteration(iterate)
        try:
            callback(iteration)
        finally:
            iteration._iterate = None

    return lambda iterate: job.call_back(partial(tell, iterate))


def _require_graph(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise TypeError(f"expected a Graph, such as load(path).graph, not {type(graph).__name__}")
    return graph


def _new_warnings(outcome: _core.Outcome, graph: Graph) -> tuple[str, ...]:
    return outcome.warnings()[len(graph._input.warnings()):]


def solve(graph: Graph, *, poses: bool = False, refine: bool = False, robust: bool = False,
          robust_scale_deg: float | None = None,
          solver: Literal["auto", "bcd", "lm"] = "auto",
          init: Literal["default", "chordal", "tree", "random", "file"] | RotationsLike = "default", seed: int = 1,
          time_limit_seconds: float | None = None, callback: Callable[[Iteration], object] | None = None) -> Result:
    """Finds the rotations of least cost, tries to prove them optimal, and checks the data.

    poses
        Solve for rotations and positions together, under the graph's information unless load() was given weights.
    refine
        Go on from the proven optimum of the poses to the nearest minimum of g2o's χ². That step is not proven.
    robust
        Find the false edges, and solve without them. The data's own noise decides which are false, unless
        robust_scale_deg is given: then those whose residual is beyond three times that.
    solver
        "auto" is the fast one. "bcd" is the paper's Algorithm 1, and "lm" is a local method.
    init
        How to start. "file" takes the loaded file's own rotations. Or world_from_camera for each of graph.ids.
    seed
        For random starts and rounding. The same graph and seed give the same result.
    time_limit_seconds
        Return the best rotations found by then, with whatever bound is proven.
    callback
        Gets an Iteration after each step, on the thread that called solve(), while the solver waits. If it
        raises StopIteration, solve() returns the best so far. Any other exception ends solve() and is raised.
    """
    source = _require_graph(graph)._measured()
    if robust_scale_deg is not None and not robust:
        raise ValueError("robust_scale_deg needs robust=True")
    if refine and not poses:
        raise ValueError("refine needs poses=True")
    if not 0 <= operator.index(seed) < 2**64:
        raise ValueError("seed must be from 0 to 2⁶⁴ − 1")
    method, start = (init, None) if isinstance(init, str) else ("", as_rotations("init", init, graph.camera_count))
    job = Job()
    observer = None if callback is None else _observer(job, callback)
    outcome = job.run(
        partial(_core.solve, source, solver, method, start, seed, bool(robust), robust_scale_deg, time_limit_seconds,
                observer, bool(poses), bool(refine)))
    warn_caller(_new_warnings(outcome, graph))
    return Result(outcome, graph)


def certify(graph: Graph, rotations: RotationsLike | None = None, *, poses: bool = False,
            positions: ArrayLike | None = None) -> Result:
    """Tries to prove rotations optimal without moving them, and checks the data.

    `rotations` are world_from_camera for each of graph.ids. By default they are the loaded file's own. If
    that has none for a whole component, the result is on a graph without the component: see Result.graph.

    With poses=True, `positions` of shape (n, 3) are judged with them. By default they are the file's own, or
    else those that fit best. Result.findings says whether an uncertified result is in the right minimum.
    """
    source = _require_graph(graph)._measured()
    given = None if rotations is None else as_rotations("rotations", rotations, graph.camera_count)
    if positions is not None and not poses:
        raise ValueError("positions need poses=True")
    places = None if positions is None else as_floats("positions", positions, (graph.camera_count, 3))
    outcome = Job().run(partial(_core.certify, source, given, bool(poses), places))
    warn_caller(_new_warnings(outcome, graph))
    return Result(outcome, graph)


def check(graph: Graph) -> Consistency:
    """Tests each edge against all the others, as solve() does, without the proof of optimality."""
    return Job().run(_require_graph(graph)._measured().check)


def bounds(graph: Graph) -> Bounds:
    """The paper's α_max and its kin. They need no measurements."""
    return Job().run(_require_graph(graph)._input.bounds)


def findings(graph: Graph) -> tuple[Finding, ...]:
    """What the pairs alone show: weak cameras, weak links, pairs worth adding. Result.findings has the rest."""
    return Job().run(_require_graph(graph)._input.findings)
