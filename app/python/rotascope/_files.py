"""Reading and writing the formats that the command line does."""

import os
from collections.abc import Iterable
from functools import cached_property, partial
from typing import Literal, TypeAlias

from . import _core
from ._arrays import Floats
from ._errors import warn_caller
from ._graph import Graph
from ._job import Job
from ._result import Result

PathLike: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Loaded:
    """What a file holds. Its arrays follow `graph.ids`, with NaN for a camera that the file says nothing of.

    graph
        Keeps all that the file knew, so that solve() can use it and save() can write it back.
    format, warnings
        The name of the format that was read, and the sentences that load() warned with.
    """

    def __init__(self, graph: Graph, format: str, warnings: tuple[str, ...]) -> None:
        """Not for callers: see load()."""
        self.graph = graph
        self.format = format
        self.warnings = warnings

    @cached_property
    def rotations(self) -> Floats | None:
        """Shape (n, 3, 3): the file's own world_from_camera, or None."""
        return self.graph._input.file_rotations()

    @cached_property
    def reference_rotations(self) -> Floats | None:
        """Shape (n, 3, 3): world_from_camera of the ground truth or the reference model, or None."""
        return self.graph._input.reference_rotations()

    @cached_property
    def positions(self) -> Floats | None:
        """Shape (n, 3): camera centres, in the frame of the reference, or else of `rotations`. Or None."""
        return self.graph._input.positions()

    def __repr__(self) -> str:
        return f"<Loaded from {self.format}: {self.graph!r}>"


def _encoded(path: PathLike | None) -> bytes:
    encoded = b"" if path is None else os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("a path cannot hold a null character")
    return encoded


def parts_of(what: Graph | Result) -> tuple[_core.Input, _core.Outcome | None]:
    if isinstance(what, Result):
        return what._outcome.input, what._outcome
    if isinstance(what, Graph):
        return what._input, None
    raise TypeError(f"expected a Graph or a Result, not {type(what).__name__}")


def load(path: PathLike, *, weights: Literal["unit", "file", "precision"] | None = None,
         format: str | None = None,
         reference: PathLike | None = None, rotations: PathLike | None = None, merge: Iterable[PathLike] = (),
         transposed: bool = False, quaternions: Literal["wxyz", "xyzw"] | None = None,
         keep_focal_lengths: bool = False, min_shared_points: int = 30) -> Loaded:
    """Reads a camera graph, a list of pairs or a project. Each format's convention becomes i_from_j.

    weights
        1 for each edge, those that the file implies, or the precision of each pair's matches.
    format
        Such as "g2o". By default the content tells.
    reference, rotations
        Models to attach: one to compare results with, and one to start from or to certify.
    merge
        Further pose graphs to join to this one. Equal ids are the same camera.
    transposed, quaternions
        For a file that does not follow its format: read each edge the other way round, or in this order.
    keep_focal_lengths
        Use a COLMAP database's focal lengths even where it only guessed them.
    min_shared_points
        For Olsson's data.mat: the points that two cameras must share to get an edge.

    Raises InputError, with the file, line and cause. Warns with DataWarning of what it skipped or assumed.
    """
    if quaternions not in (None, "wxyz", "xyzw"):
        raise ValueError(f'quaternions is {quaternions!r}, and must be "wxyz" or "xyzw"')
    if min_shared_points < _core.fewest_shared_points:
        raise ValueError(f"min_shared_points must be at least {_core.fewest_shared_points}")
    others = [merge] if isinstance(merge, (str, bytes, os.PathLike)) else merge
    source = Job().run(
        partial(_core.load, _encoded(path), weights, format or "", bool(transposed), _encoded(reference),
                _encoded(rotations), [_encoded(other) for other in others],
                None if quaternions is None else quaternions == "wxyz", bool(keep_focal_lengths), min_shared_points))
    warnings = source.warnings()
    if hint := source.convention_hint():
        warnings += (f"{hint} Pass transposed={not transposed} to switch.",)
    if order := source.better_quaternion_order():
        warnings += (f'Pass quaternions="{order}" to read them so.',)
    warn_caller(warnings)
    return Loaded(Graph._of(source), source.format(), warnings)


def save(path: PathLike, what: Graph | Result, *, format: str | None = None, keep_vertices: bool = False) -> None:
    """Writes a graph, or a result with its graph, atomically.

    The name tells the format, unless `format` does: .g2o, .csv, .db for a cleaned copy of a COLMAP database,
    .rotascope for a project, .json for a result's report, and the command line's others. The formats "pairs"
    and "rejected-pairs" are lists for COLMAP and hloc. After a robust solve each format leaves out or marks
    the rejected edges, and a DataWarning says which it did.

    keep_vertices
        Write the file's own poses as they were, in place of the result's, and change only its edges.

    Raises OutputError, and leaves what was at the path as it was. It does so too where the path is a file of
    another kind that the graph was loaded with, such as its reference.
    """
    source, outcome = parts_of(what)
    encoded = _encoded(path)
    if isinstance(what, Result) and format is None and _core.names_report(encoded):
        outcome = what._with_findings
    warn_caller(Job().run(partial(_core.save, encoded, format or "", bool(keep_vertices), source, outcome)))
