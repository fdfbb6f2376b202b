"""What the library finds, as plain records."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Ids, Indices


def count_text(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Consistency:
    """The verdict on the data. It is statistical, and never a proof.

    status
        "consistent": no edge contradicts the others. "outliers": some do, and are still in the problem.
        "cleaned": a robust solve rejected them, and the rest supports every camera. "ambiguous": the data
        leave part of the result in doubt. "unchecked": the graph has no loop.
    passes
        Whether the status is "consistent" or "cleaned".
    noise_deg
        The standard deviation of each angle of an edge of median weight. None where no loop shows it.
    suspect_edges, suspect_faults, suspect_decided
        The edges that contradict the others, most suspect first. For each, its fault ("rotation",
        "translation" or "inverted"), and False where another edge could be the false one in its place.
    suspect_cameras, suspect_camera_reasons
        The ids of the cameras in doubt, and for each the reason, such as "edges_disagree".
    unchecked_edges
        The edges that could be 90° wrong without becoming suspect.
    misses_deg, redundancies
        For each edge, how far it is from what the others predict, and the share of its error that shows in
        its residual. Both are 0 on a bridge.
    camera_uncertainties_deg
        For each camera, the standard deviation about each axis.
    file_weights_fit_better
        Whether the file's weights fit the residuals clearly better than those in use.
    """

    status: Literal["consistent", "outliers", "cleaned", "ambiguous", "unchecked"]
    passes: bool
    noise_deg: float | None
    suspect_edges: Indices
    suspect_faults: NDArray[np.str_]
    suspect_decided: NDArray[np.bool_]
    suspect_cameras: Ids
    suspect_camera_reasons: NDArray[np.str_]
    unchecked_edges: Indices
    misses_deg: Floats
    redundancies: Floats
    camera_uncertainties_deg: Floats
    file_weights_fit_better: bool

    def __repr__(self) -> str:
        noise = "" if self.noise_deg is None else f", noise {self.noise_deg:.3g}°"
        return (f"<Consistency: {self.status}, {count_text(len(self.suspect_edges), 'suspect edge')}, "
                f"{count_text(len(self.suspect_cameras), 'camera')} in doubt{noise}>")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bounds:
    """Bounds on the residual angle, for the graph's largest component. They depend on the weights alone.

    A stationary point whose residuals all stay within one of them is a global optimum. They are figures to
    show: only Result.status says what is proven.

    alpha_max_deg, cycle_bound_deg
        Theorems 4.1 and 4.2 of Eriksson et al. The second is None except on a cycle with equal weights.
    alpha_sharp_deg
        A sharper bound, from the normalised Laplacian.
    fiedler, normalized_fiedler
        The second smallest eigenvalue of the Laplacian, and of the normalised one.
    converged
        False where the eigensolver ended early. The eigenvalues and angles may then be too large.
    min_degree, max_degree
        Of the sums of weights at each camera.
    ids, fiedler_vector
        The component's cameras, and the eigenvector's entry for each.
    """

    alpha_max_deg: float
    alpha_sharp_deg: float
    cycle_bound_deg: float | None
    fiedler: float
    normalized_fiedler: float
    converged: bool
    min_degree: float
    max_degree: float
    ids: Ids
    fiedler_vector: Floats

    def __repr__(self) -> str:
        limit = "" if self.converged else "at most "
        cycle = "" if self.cycle_bound_deg is None else f", cycle bound {self.cycle_bound_deg:.4g}°"
        return (f"<Bounds: α_max {limit}{self.alpha_max_deg:.4g}°, α_sharp {limit}{self.alpha_sharp_deg:.4g}°"
                f"{cycle}, λ₂ {limit}{self.fiedler:.4g}>")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Finding:
    """One thing worth knowing about a graph or a result.

    kind, severity
        Such as "outliers" or "weak_cameras", as in the command line's JSON, and how much it matters.
    title, detail, remedies
        Sentences for people. Their wording may change.
    cameras, edges
        The ids and edge indices that it is about, worst first where there is an order.
    alpha_max_after_deg
        α_max after the change that it suggests, or None.
    makes_theorem_hold
        Whether a trial solve after the first remedy was certified, with the theorem's bound holding.
    """

    kind: str
    severity: Literal["problem", "caution", "note"]
    title: str
    detail: str
    cameras: Ids
    edges: Indices
    remedies: tuple[str, ...]
    alpha_max_after_deg: float | None
    makes_theorem_hold: bool

    def __repr__(self) -> str:
        return f"<Finding, {self.severity}: {self.title}>"

    def __str__(self) -> str:
        return f"{self.title} [{self.severity}]. {self.detail}"
