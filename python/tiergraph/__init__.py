"""Graph analytics on one machine, whatever its memory.

`load`, `from_edges`, `from_scipy`, `from_table` and `from_networkx` make a `Graph`.
Each algorithm is a function of it, such as `pr`, `cc` or `sssp`, which takes the
options of the command as keywords and returns a `Result`.

>>> import tiergraph as tg
>>> graph = tg.from_edges([0, 1, 0], [1, 2, 2], weights=[1, 1, 5], vertices=4)
>>> tg.sssp(graph, source=0).values
array([ 0.,  1.,  2., inf])
"""

from _tiergraph.native import VERSION as _VERSION

from ._algorithms import *
from ._errors import GraphWarning as GraphWarning
from ._errors import UnknownVertexError as UnknownVertexError
from ._graph import Graph as Graph
from ._inputs import from_edges as from_edges
from ._inputs import from_networkx as from_networkx
from ._inputs import from_scipy as from_scipy
from ._inputs import from_table as from_table
from ._inputs import load as load
from ._result import Result as Result

__version__: str = _VERSION
