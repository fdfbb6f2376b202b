"""Certifiable rotation averaging, with a check of the data for false edges.

    graph = rotascope.Graph(i, j, i_from_j)       # or rotascope.load(path).graph
    result = rotascope.solve(graph, robust=True)
    print(result)

Conventions:

- A camera's rotation R is world_from_camera. COLMAP's cam_from_world is its transpose.
- An edge measures i_from_j ≈ R_i.T @ R_j. COLMAP's cam2_from_cam1 is its transpose, and the rotation of
  GTSAM's BetweenFactor(i, j) is i_from_j itself.
- The cost is the sum of weight * ‖R_i @ i_from_j − R_j‖² over the edges, in the Frobenius norm.
- Cameras are named by their ids, and edges by their places in `graph.i`. An array with an entry for each
  camera follows `graph.ids`.
- Angles are in degrees, and their names end in _deg.
"""

from . import _core
from ._errors import DataWarning, InputError, OutputError
from ._files import Loaded, load, save
from ._graph import Graph
from ._records import Bounds, Consistency, Finding
from ._result import Result
from ._solving import Iteration, bounds, certify, check, findings, solve
from ._window import show

__version__: str = _core.version

__all__ = [
    "Bounds", "Consistency", "DataWarning", "Finding", "Graph", "InputError", "Iteration", "Loaded",
    "OutputError", "Result", "bounds", "certify", "check", "findings", "load", "save", "show", "solve",
]

# Tracebacks, help() and pickles then use the public names, which stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
