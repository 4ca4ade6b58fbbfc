"""Every placement of a point pattern in a scene, exactly and deterministically.

>>> import starshift
>>> starshift.find([0, 2, 6], [2, 3, 5, 7, 11, 13, 17, 19, 23]).shift.ravel().tolist()
[5, 11, 17]

`find` and `Scene` match points. `convolve`, `sumset`, `three_sum`, `wildcard`, `SparsePolynomial` and the modules
`poly` and `series` offer the algebra behind them. The module `starshift.dask` searches on a cluster.
"""

from . import _core, poly, series
from ._algebra import convolve, sumset, three_sum
from ._find import Scene, find
from ._match import Match
from ._matches import Matches
from ._settings import Progress
from ._sparse import SparsePolynomial
from ._wildcard import wildcard

__version__: str = _core.VERSION
__all__ = [
    "Match",
    "Matches",
    "Progress",
    "Scene",
    "SparsePolynomial",
    "convolve",
    "find",
    "poly",
    "series",
    "sumset",
    "three_sum",
    "wildcard",
]
