"""The functions that make a graph."""

from __future__ import annotations

import operator
import os
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from _tiergraph import native

from ._columns import as_numbers, column_of, columns_of, frame_of
from ._graph import Graph, Path
from ._ids import Naming, objects
from ._keywords import KEPT, OF_A_LOAD, OF_A_TABLE, OF_ARRAYS, among, given
from ._listings import listing_of
from ._networkx import Adjacency
from ._watcher import Watcher

if TYPE_CHECKING:
    from ._algorithms import LoadOptions

PLAIN = Naming()


def paths_of(names: Any) -> list[str]:
    """One name or several, as a list."""
    several = names if isinstance(names, list | tuple) else [names]
    if not all(isinstance(it, str | bytes | os.PathLike) for it in several):
        raise TypeError(
            f"expected a graph, a path or a generator, and not {type(names).__name__}; "
            "from_edges, from_scipy, from_table and from_networkx make a graph"
        )
    return [os.path.expanduser(os.fsdecode(it)) for it in several]


def build(
    source: native.Edges | list[str], options: dict[str, Any], naming: Naming = PLAIN
) -> Graph:
    defaults, options = among(options, KEPT), dict(options)
    if "keep" in options:
        options["keep"] = listing_of("keep", options["keep"], naming)
    with Watcher(options.pop("progress", None)) as watcher:
        return Graph(native.load(source, options, watcher), naming, defaults)


def with_direction(options: dict[str, Any], directed: bool) -> dict[str, Any]:
    if not isinstance(directed, bool | np.bool_):
        raise TypeError("directed= takes True or False")
    return options | ({} if directed else {"undirected": True})


def naming_of(ends: Sequence[native.Column]) -> Naming:
    """Ids come back in the type of their columns, if those have one in common."""
    kinds = [np.dtype(it.dtype) for it in ends if it.dtype]
    dtype = np.result_type(*kinds) if len(kinds) == 2 else None
    is_rounded = dtype == np.float64 and any(it.kind != "f" for it in kinds)
    return Naming(None if is_rounded else dtype)


def load(name: Path | Sequence[Path], **options: Unpack[LoadOptions]) -> Graph:
    """Opens a `.tg`, reads a file or a folder in any supported format, or runs a generator.

    Several names are the parts of one graph. The command's flags are the keywords, such as
    `undirected=True`, `columns=["payer", "payee"]` or `keep="largest-cc"`. With `memory=`,
    the graph may be of any size, and waits in a temporary file.

    >>> import tiergraph as tg
    >>> tg.load("kron:10", no_weights=True).vertex_count
    1024
    """
    return build(paths_of(name), given("load", options, OF_A_LOAD))


def from_edges(
    sources: Any,
    targets: Any,
    weights: Any = None,
    directed: bool = True,
    *,
    vertices: int | None = None,
    **options: Unpack[LoadOptions],
) -> Graph:
    """The graph whose edge `i` leads from `sources[i]` to `targets[i]`.

    Numbers are vertices that count from 0, up to the greatest that occurs unless there are
    more `vertices`. For other numbers as ids, use `from_table`. Text is taken as ids.
    The arrays may be of any type and stride, and the graph does not keep them.

    >>> import numpy as np, tiergraph as tg
    >>> graph = tg.from_edges(np.array([0, 3]), np.array([1, 1]))
    >>> tg.cc(graph).values
    array([0, 0, 2, 0])
    """
    chosen = with_direction(given("from_edges", options, OF_ARRAYS), directed)
    ends = [column_of("sources", sources), column_of("targets", targets)]
    columns: list[tuple[str, Any]] = [("sources", ends[0]), ("targets", ends[1])]
    if weights is not None:
        columns.append(("weights", as_numbers(weights)))
    frame = frame_of("arrays", columns)
    if vertices is not None and not 0 <= operator.index(vertices) < 2**63:
        raise ValueError(f"vertices={vertices} is no number of vertices")
    if vertices is None and (
        chosen.get("text_ids") or any(it.is_text() for it in ends)
    ):
        chosen["columns"] = [name for name, _ in columns]
        return build(native.Edges(frame, is_table=True), chosen)
    return build(native.Edges(frame, vertices=vertices), chosen, naming_of(ends))


def from_table(
    table: Any,
    source: Hashable = None,
    target: Hashable = None,
    weight: Hashable = None,
    directed: bool = True,
    **options: Unpack[LoadOptions],
) -> Graph:
    """The graph that has an edge for each row of a table of pandas, Polars or Arrow.

    The ids are whole numbers, strings or categories, and the vertices are those that occur.
    Columns that are not named are chosen as those of a CSV file are.

    >>> import tiergraph as tg
    >>> table = {"payer": ["ann", "ann"], "payee": ["bob", "bob"], "amount": [5, 2]}
    >>> graph = tg.from_table(table, "payer", "payee", "amount", repeats="sum")
    >>> tg.sssp(graph, source="ann").to_dict()
    {'ann': 0.0, 'bob': 7.0}
    """
    chosen = with_direction(given("from_table", options, OF_A_TABLE), directed)
    columns = columns_of(table)
    if (source is None) != (target is None) or (
        source is not None and "columns" in chosen
    ):
        raise TypeError("give both source= and target=, or else columns=")
    labels = [label for label, _ in columns]

    def name(keyword: str, label: Hashable) -> str:
        if labels.count(label) != 1:
            raise ValueError(f"{keyword}={label!r} must be one of the columns {labels}")
        return str(label)

    if source is not None:
        chosen["columns"] = [name("source", source), name("target", target)]
    if weight is not None:
        chosen["weight_column"] = name("weight", weight)
    edges = native.Edges(frame_of("table", columns), is_table=True)
    graph = build(edges, chosen)
    graph._naming = naming_of([columns[end][1] for end in edges.ends])
    return graph


def from_scipy(
    matrix: Any, directed: bool = True, **options: Unpack[LoadOptions]
) -> Graph:
    """The graph of a sparse matrix or array, whose vertices are its rows, in order.

    Each stored entry is an edge from its row to its column, and is its weight. Entries
    that are stored twice are summed, as SciPy sums them.

    >>> import scipy.sparse, tiergraph as tg
    >>> matrix = scipy.sparse.csr_array([[0, 2], [0, 0]])
    >>> tg.sssp(tg.from_scipy(matrix), source=0).values
    array([0., 2.])
    """
    chosen = with_direction(given("from_scipy", options, OF_ARRAYS), directed)
    if not hasattr(matrix, "tocoo"):
        raise TypeError(f"expected a sparse matrix, and not {type(matrix).__name__}")
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix has two dimensions, and not {len(matrix.shape)}")
    if matrix.format == "bsr":
        # Its zeros only fill its blocks.
        matrix = matrix.tocoo(copy=True)
        matrix.eliminate_zeros()
    if matrix.format not in ("csr", "csc", "coo"):
        matrix = matrix.tocoo()
    graph = build(entries_of(matrix), chosen)
    # SciPy's own code trusts the indices, so it sees them only now that they are checked.
    if graph.info["repeats_merged"] and "repeats" not in chosen:
        summed = matrix.tocsr(copy=True)
        summed.sum_duplicates()
        if summed.nnz < matrix.nnz:
            del graph
            return build(entries_of(summed), chosen)
    return graph


def entries_of(matrix: Any) -> native.Edges:
    if matrix.format == "coo":
        ends, data = [("row", matrix.row), ("col", matrix.col)], matrix.data
    else:
        starts, lines = matrix.indptr, matrix.shape[matrix.format == "csc"]
        if len(starts) != lines + 1:
            raise ValueError(f"matrix: indptr must have {lines + 1} values")
        indices, data = matrix.indices[: starts[-1]], matrix.data[: starts[-1]]
        major = native.Column.of_offsets(starts, len(indices))
        ends = [("indptr", major), ("indices", indices)]
        ends = ends[::-1] if matrix.format == "csc" else ends
    frame = frame_of("matrix", [*ends, ("data", as_numbers(data))])
    return native.Edges(frame, matrix=matrix.shape)


def from_networkx(
    graph: Any, weight: Hashable = "weight", **options: Unpack[LoadOptions]
) -> Graph:
    """The graph of NetworkX, whose nodes are the ids, in their order.

    An edge weighs its attribute `weight`, or 1. Of parallel edges the lightest stays,
    unless `repeats=` says otherwise.

    >>> import networkx as nx, tiergraph as tg
    >>> tg.degree(tg.from_networkx(nx.grid_2d_graph(1, 3))).to_dict()
    {(0, 0): 1, (0, 1): 2, (0, 2): 1}
    """
    if not hasattr(graph, "adjacency"):
        raise TypeError(f"expected a graph of NetworkX, and not {type(graph).__name__}")
    chosen = given("from_networkx", options, OF_ARRAYS - {"bipartite", "text_ids"})
    chosen = with_direction(chosen, graph.is_directed())
    adjacency = Adjacency(graph)
    columns = list(zip(["sources", "targets"], adjacency.ends(), strict=True))
    if weight is not None:
        columns.append((str(weight), adjacency.weights(weight)))
    frame, nodes = frame_of("NetworkX graph", columns), adjacency.nodes
    if adjacency.has_plain_nodes():
        ids = frame_of("NetworkX graph", [("nodes", nodes)])
        return build(native.Edges(frame, ids=ids), chosen)
    naming = Naming(labels=objects(nodes))
    return build(native.Edges(frame, vertices=len(nodes)), chosen, naming)
