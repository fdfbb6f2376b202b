"""The result of solve() and certify()."""

import json
from functools import cached_property
from typing import Any, Literal

from . import _core
from ._arrays import Floats, Ids, Indices
from ._graph import Graph
from ._job import Job
from ._records import Bounds, Consistency, Finding, count_text


class Result:
    """Rotations with two verdicts: `status` on optimality, and `consistency` on the data.

    Optimal is not the same as right, since false edges move the optimum: look at both. print() gives the
    whole report. What explains the verdicts, from `bounds` on, is computed when it is first asked for.

    graph
        The graph that the rotations and edge indices belong to.
    rotations
        Shape (n, 3, 3): world_from_camera, in the order of `graph.ids`. Turning a whole component changes no
        residual, so its first camera keeps the rotation it started with: by default the identity.
    positions, chi2
        For whole poses, the camera centres, of shape (n, 3), and g2o's χ² without the rejected edges. Else None.
        The status and cost are then those of whole poses, before any refinement.
    status
        "certified": proven globally optimal, that is cost − lower_bound ≤ tolerance. "duality_gap": the
        relaxation is solved and lies below the best rotations found. Otherwise "not_certified".
    proof, doubt
        What proved it, such as "cholesky", or why it is "not_certified", such as "not_stationary". Else None.
    cost, lower_bound, tolerance
        No rotations cost less than lower_bound. That is proven whatever the status.
    estimated_lower_bound
        Where no proof was affordable, an estimate that is not proven. Else None.
    relaxation_rank
        With "duality_gap", the rank of the relaxation's solution. Else None.
    robust, rejected_edges
        Whether the solve was robust, and the edges that it did without, ascending. The status and cost are
        then those of the problem with the final `weights`.
    consistency
        The check of the data. None where a stop or the time limit came first.
    ending, iterations, seconds
        Why the solver ended, after how many steps, and the time for both verdicts.
    """

    graph: Graph
    rotations: Floats
    positions: Floats | None
    chi2: float | None
    status: Literal["certified", "duality_gap", "not_certified"]
    proof: str | None
    doubt: str | None
    cost: float
    lower_bound: float
    tolerance: float
    estimated_lower_bound: float | None
    relaxation_rank: int | None
    robust: bool
    rejected_edges: Indices
    consistency: Consistency | None
    ending: Literal["converged", "iteration_limit", "time_limit", "stopped"]
    iterations: int
    seconds: float

    def __init__(self, outcome: _core.Outcome, graph: Graph | None = None) -> None:
        """Not for callers: results come from solve() and certify()."""
        self._outcome = outcome
        self.graph = graph if graph is not None and graph._input is outcome.input else Graph._of(outcome.input)
        vars(self).update(outcome.fields())

    @property
    def certified(self) -> bool:
        return self.status == "certified"

    @property
    def ids(self) -> Ids:
        """The id for each of `rotations`: the same as `graph.ids`."""
        return self.graph.ids

    @cached_property
    def weights(self) -> Floats:
        """Shape (m,): those of the problem that `status` speaks of. A robust solve lowers some."""
        return self._outcome.weights()

    @cached_property
    def residuals_deg(self) -> Floats:
        """Shape (m,): the angle between each edge's i_from_j and R_i.T @ R_j."""
        return self._outcome.residuals_deg()

    @cached_property
    def reference_errors_deg(self) -> Floats | None:
        """Shape (n,): each camera's angle to its reference after alignment, or NaN. None without a reference."""
        return self._outcome.reference_errors_deg()

    @cached_property
    def bounds(self) -> Bounds:
        """Of the solved problem, so without the rejected edges."""
        return self._with_figures.bounds()

    @property
    def within_theorem_bound(self) -> bool:
        """Whether every residual is within α_max, or the cycle bound. Many certified results are not."""
        return self._with_figures.within_theorem_bound()

    @property
    def edge_test_holds(self) -> bool | None:
        """The test that keeps each edge's own residual, on the largest component. None where too costly."""
        return self._with_figures.edge_test_holds()

    @property
    def min_eigenvalue(self) -> float:
        """An estimate, from above, of the smallest eigenvalue of the certificate's matrix Λ − R̃. NaN for poses."""
        return self._with_figures.min_eigenvalue()

    @property
    def case(self) -> str:
        """Such as "proven_by_theorem", "cautious_bound" or "outliers", as in the command line's JSON."""
        return self._with_findings.case()

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Most important first. They may take trial solves."""
        return self._with_findings.findings()

    def text(self, list_all: bool = False) -> str:
        """The report for people. It lists the ten worst edges and cameras, or all."""
        return self._with_findings.text(list_all).rstrip("\n")

    def report(self) -> dict[str, Any]:
        """The report for programs: the command line's JSON, parsed."""
        report: dict[str, Any] = json.loads(self._with_findings.json())
        return report

    @cached_property
    def _with_figures(self) -> _core.Outcome:
        return Job().run(lambda stop: self._outcome.explained(False, stop))

    @cached_property
    def _with_findings(self) -> _core.Outcome:
        self._with_figures = Job().run(lambda stop: self._outcome.explained(True, stop))
        return self._with_figures

    def __getstate__(self) -> "_core.Pickled":
        return _core.pickled(self._outcome.input, self._outcome)

    def __setstate__(self, state: "_core.Pickled") -> None:
        """As with a project file, the verdict is not taken on trust but proven again."""
        Result.__init__(self, _core.unpickled(state))

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        data = "not checked" if self.consistency is None else self.consistency.status
        if self.robust:
            data += f", {count_text(len(self.rejected_edges), 'edge')} rejected"
        elif self.consistency is not None and len(self.consistency.suspect_edges) > 0:
            data += f", {count_text(len(self.consistency.suspect_edges), 'suspect edge')}"
        problem = " for the final weights" if self.robust else ""
        return (f"<Result: {self.status}{problem}, cost {self.cost:.10g}, lower bound {self.lower_bound:.10g}; "
                f"data {data}>")
