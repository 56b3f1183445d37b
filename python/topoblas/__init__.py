"""The topology of meshes, graphs, 3D images and solids, as sparse linear algebra on GraphBLAS.

>>> import topoblas
>>> strip = [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 0], [4, 0, 1]]
>>> moebius = topoblas.Complex.from_simplices(strip)
>>> moebius.counts
[5, 10, 5]
>>> moebius.homology().betti
[1, 1, 0]
>>> moebius.boundary(2).shape
(10, 5)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION as __version__

if TYPE_CHECKING:
    from ._commands import (
        arrange,
        compare,
        csg,
        export,
        hodge,
        homology,
        persistence,
        read,
        report,
        set_threads,
        spectrum,
        view,
        write_boundary,
    )
    from ._complex import Complex
    from ._diagram import Cycle, Diagram, Pair
    from ._filtrations import image_persistence, image_report, rips_persistence
    from ._options import ReadOptions
    from ._page import Page
    from ._results import (
        Field,
        Generator,
        Hodge,
        Homology,
        Region,
        Report,
        Solution,
        Spectrum,
        Timing,
    )
    from ._warnings import TopoblasWarning

__all__ = [
    "Complex",
    "Cycle",
    "Diagram",
    "Field",
    "Generator",
    "Hodge",
    "Homology",
    "Page",
    "Pair",
    "ReadOptions",
    "Region",
    "Report",
    "Solution",
    "Spectrum",
    "Timing",
    "TopoblasWarning",
    "__version__",
    "arrange",
    "compare",
    "csg",
    "export",
    "hodge",
    "homology",
    "image_persistence",
    "image_report",
    "persistence",
    "read",
    "report",
    "rips_persistence",
    "set_threads",
    "spectrum",
    "view",
    "write_boundary",
]

if not TYPE_CHECKING:
    _MODULES = [
        "commands",
        "complex",
        "diagram",
        "filtrations",
        "options",
        "page",
        "results",
        "warnings",
    ]

    def __getattr__(name: str) -> object:
        """Loads the names on first use, so that the `topoblas` command starts without NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'topoblas' has no attribute {name!r}")
        for module in _MODULES:
            loaded = import_module(f"._{module}", __name__)
            globals().update({each: getattr(loaded, each) for each in loaded.__all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
