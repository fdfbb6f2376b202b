"""The camera graph."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import (Floats, Ids, Indices, RotationsLike, as_edge_indices, as_floats, as_ids, as_rotations, read_only,
                      split_poses)
from ._errors import warn_caller
from ._records import count_text


class Graph:
    """Cameras, and the rotations measured between them. Immutable: its arrays are copies.

    i, j
        Shape (m,): the ids of each edge's two cameras, any whole numbers from 0 to 2⁶⁴ − 1. A repeated pair
        is a further measurement. A chain of consecutive ids is taken for odometry by the check of the data.
    i_from_j
        Shape (m, 3, 3), or SciPy Rotations: R_i.T @ R_j, where R is world_from_camera. A matrix that is a
        little off is replaced by the nearest rotation. With None the graph has pairs only, each once: it has
        bounds and findings, but cannot be solved. Whole poses have shape (m, 4, 4), or (m, 3) for (x, y, θ).
    weights
        Shape (m,), positive. By default 1.
    translations
        Shape (m, 3): camera j's position in camera i's frame. They help to find false edges and to draw the
        scene, and count in the cost of whole poses only. If all have length 1 they count as directions only.
    information
        For whole poses, as in a g2o file: shape (m, 6, 6), translation first and then the quaternion's vector
        part, or (m, 3, 3) for (x, y, θ). By default the identity.
    names
        Names for some or all ids, for reports and the window.
    forward
        The axis that the window draws a camera looking along: "z" in computer vision, "x" in robotics. By
        default "x" for whole poses, and else "z".

    Raises ValueError, with the index, for a wrong shape, a NaN, a reflection or an edge from a camera to
    itself. Warns if the rotations fit far better transposed, or the graph has several components.
    """

    def __init__(self, i: ArrayLike, j: ArrayLike, i_from_j: RotationsLike | None, weights: ArrayLike | None = None,
                 *, translations: ArrayLike | None = None, names: Mapping[int, str] | None = None,
                 forward: Literal["z", "x"] | None = None, information: ArrayLike | None = None) -> None:
        i_ids, j_ids = as_ids("i", i), as_ids("j", j)
        count = len(i_ids)
        if count == 0:
            raise ValueError("a graph needs at least one edge")
        if len(j_ids) != count:
            raise ValueError(f"j has shape {j_ids.shape}, and i has {i_ids.shape}")
        if forward not in ("z", "x", None):
            raise ValueError(f'forward is {forward!r}, and must be "z" or "x"')
        if names is not None and not isinstance(names, Mapping):
            raise ValueError("names must map ids to names, as dict(enumerate(names)) does")
        named = dict(zip(as_ids("names", list(names)).tolist(), map(str, names.values()))) if names else {}
        poses = split_poses("i_from_j", i_from_j, count)
        if poses and translations is not None:
            raise ValueError("i_from_j holds whole poses, so leave out the translations")
        rotations, steps, planar = poses or (
            None if i_from_j is None else as_rotations("i_from_j", i_from_j, count),
            None if translations is None else as_floats("translations", translations, (count, 3)), False)
        size = 3 if planar else 6
        are_poses = poses is not None or information is not None
        self._input = _core.Input(
            i_ids, j_ids, rotations, None if weights is None else as_floats("weights", weights, (count,)), steps,
            named, are_poses if forward is None else forward == "x", are_poses, planar,
            None if information is None else as_floats("information", information, (count, size, size)))
        warn_caller(self._input.warnings())
        if hint := self._input.convention_hint():
            warn_caller([f"{hint} If the rotations are j_from_i, exchange i and j."])

    @classmethod
    def _of(cls, source: _core.Input) -> "Graph":
        graph = cls.__new__(cls)
        graph._input = source
        return graph

    @property
    def camera_count(self) -> int:
        return self._input.camera_count()

    @property
    def edge_count(self) -> int:
        return self._input.edge_count()

    @cached_property
    def ids(self) -> Ids:
        """Shape (n,), ascending: the cameras that have an edge. int64, or uint64 if an id needs it."""
        return read_only(self._input.ids())

    @cached_property
    def names(self) -> tuple[str, ...] | None:
        """In the order of `ids`, with "" for a camera that has none. None if no camera has one."""
        return self._input.names() or None

    @cached_property
    def i(self) -> Ids:
        """Shape (m,): the id of each edge's first camera."""
        return read_only(self._input.i())

    @cached_property
    def j(self) -> Ids:
        """Shape (m,): the id of each edge's second camera."""
        return read_only(self._input.j())

    @cached_property
    def i_from_j(self) -> Floats:
        """Shape (m, 3, 3): each edge's measurement of R_i.T @ R_j. Raises ValueError for pairs only."""
        # Writeable, or SciPy 1.10 would refuse it.
        return self._measured().i_from_j()

    @property
    def has_measurements(self) -> bool:
        """False where only the pairs are known."""
        return self._input.has_measurements()

    @cached_property
    def weights(self) -> Floats:
        """Shape (m,)."""
        return read_only(self._input.weights())

    @cached_property
    def translations(self) -> Floats | None:
        """Shape (m, 3): camera j's position in camera i's frame. None where they are not known."""
        translations = self._input.translations()
        return None if translations is None else read_only(translations)

    def index_of(self, ids: ArrayLike) -> Indices:
        """The places of these ids in `ids`, in the same shape: result.rotations[graph.index_of(15)]."""
        flat = ids if np.ndim(ids) == 1 else np.ravel(ids)
        return self._input.index_of(as_ids("ids", flat)).reshape(np.shape(ids))

    def without_edges(self, edges: ArrayLike) -> "Graph":
        """A graph without these edges, given by indices or a mask, and without the cameras left with none.

        The other edges keep their order. A COLMAP database saved from it lacks those pairs.
        """
        return Graph._of(self._input.without_edges(as_edge_indices(edges, self.edge_count)))

    def without_cameras(self, ids: ArrayLike) -> "Graph":
        """The same for all edges of these cameras."""
        return Graph._of(self._input.without_cameras(self.index_of(ids).ravel().tolist()))

    def with_trusted_edges(self, edges: ArrayLike) -> "Graph":
        """A graph in which these edges are never suspected or rejected."""
        return Graph._of(self._input.with_trusted_edges(as_edge_indices(edges, self.edge_count)))

    def with_inverted_edges(self, edges: ArrayLike) -> "Graph":
        """A graph in which these edges have i and j exchanged, which mends the fault "inverted"."""
        return Graph._of(self._input.with_inverted_edges(as_edge_indices(edges, self.edge_count)))

    def _measured(self) -> _core.Input:
        if not self.has_measurements:
            raise ValueError("the graph has pairs but no rotations")
        return self._input

    def __getstate__(self) -> "_core.Pickled":
        return _core.pickled(self._input, None)

    def __setstate__(self, state: "_core.Pickled") -> None:
        self._input = _core.unpickled(state).input

    def __repr__(self) -> str:
        edges = count_text(self.edge_count, "edge" if self.has_measurements else "pair")
        return f"<Graph: {count_text(self.camera_count, 'camera')}, {edges}>"
