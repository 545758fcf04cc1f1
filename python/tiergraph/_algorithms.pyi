# write_stubs.py has written this file.

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, TypedDict, Unpack, type_check_only

from ._graph import Graph, Path
from ._result import Result
from ._watcher import Progress

__all__ = [
    "bc",
    "bfs",
    "cc",
    "cdlp",
    "closeness",
    "color",
    "degree",
    "dfs",
    "eigenvector",
    "hits",
    "katz",
    "kcore",
    "lcc",
    "leiden",
    "mis",
    "pr",
    "scc",
    "spmv",
    "sssp",
    "tc",
    "walk",
]

@type_check_only
class LoadOptions(TypedDict, total=False):
    undirected: bool | None
    no_weights: bool | None
    repeats: Literal["least", "greatest", "sum", "count"] | None
    random_weights: str | tuple[int, int] | None
    reverse: bool | None
    keep: Path | int | Iterable[Any] | Result | None
    seed: int | None
    format: str | None
    columns: str | Sequence[str | int] | None
    weight_column: str | None
    bipartite: bool | None
    weight_type: (
        Literal["u8", "i8", "u16", "i16", "u32", "i32", "f32", "u64", "i64", "f64"]
        | None
    )
    separator: str | None
    header: bool | None
    skip_lines: int | None
    decimal: Literal["point", "comma"] | None
    comments: str | None
    encoding: str | None
    no_quotes: bool | None
    text_ids: bool | None
    partial: bool | None
    threads: int | None
    memory: str | int | None
    placement: Literal["auto", "local", "interleaved", "blocked", "inherit"] | None
    pages: Literal["auto", "huge", "transparent", "small"] | None
    edges_on: Path | None
    state_on: Path | None
    overwrite_device: bool | None
    progress: Progress | None
    scratch: Path | Sequence[Path] | None
    engine: (
        Literal[
            "auto",
            "memory",
            "mapped",
            "grid",
            "paged",
            "sortreduce",
            "multilog",
            "cluster",
        ]
        | None
    )
    partition: Literal["auto", "edge-cut", "vertex-cut"] | None
    io: Literal["auto", "uring", "threads", "mapped"] | None
    queue_depth: int | None
    gather: Literal["bins", "compare-and-swap"] | None
    delivery: Literal["synchronous", "asynchronous"] | None
    no_edge_log: bool | None

@type_check_only
class RunOptions(LoadOptions, total=False):
    trials: int | None
    stats: bool | None
    verify: bool | None
    checkpoint: Path | None
    checkpoint_every: str | float | None
    output: Path | None
    output_format: Literal["tsv", "csv", "parquet", "graphalytics"] | None

def bfs(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal[
        "auto", "sparse-push", "direction-optimizing", "asynchronous", "program"
    ] = "auto",
    source: Hashable | None = None,
    parents: bool = False,
    target: Hashable | None = None,
    max_depth: int | None = None,
    sources: Path | int | Iterable[Any] | Result | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def sssp(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "delta-stepping", "dense", "bfs", "program"] = "auto",
    source: Hashable | None = None,
    parents: bool = False,
    delta: float | None = None,
    target: Hashable | None = None,
    max_distance: float | None = None,
    sources: Path | int | Iterable[Any] | Result | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def cc(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal[
        "auto",
        "label-propagation",
        "shortcutting",
        "union-find",
        "search",
        "program",
        "one-pass",
    ] = "auto",
    **options: Unpack[RunOptions],
) -> Result: ...
def pr(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal[
        "auto", "pull", "residual-push", "pull-changes", "chebyshev", "program", "delta"
    ] = "auto",
    damping: float | None = None,
    tolerance: float | None = None,
    max_rounds: int | None = None,
    rounds: int | None = None,
    weighted: bool = False,
    personalize: Path | int | Iterable[Any] | Result | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def bc(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "levels", "successors", "program", "dijkstra"] = "auto",
    source: Hashable | None = None,
    sources: int | Literal["all"] | None = None,
    weighted: bool = False,
    normalize: bool = False,
    **options: Unpack[RunOptions],
) -> Result: ...
def kcore(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "peeling", "core-numbers", "program", "deleting"] = "auto",
    k: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def tc(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "degree-ordered", "id-ordered", "partitions"] = "auto",
    simd: str | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def cdlp(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "pull", "program"] = "auto",
    rounds: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def lcc(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "triangles"] = "auto",
    **options: Unpack[RunOptions],
) -> Result: ...
def color(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "greedy", "program"] = "auto",
    **options: Unpack[RunOptions],
) -> Result: ...
def mis(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "greedy", "program"] = "auto",
    **options: Unpack[RunOptions],
) -> Result: ...
def walk(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "interleaved", "program"] = "auto",
    walkers: int | None = None,
    length: int | None = None,
    weighted: bool = False,
    walks: Path | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def dfs(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "stacks", "program"] = "auto",
    source: Hashable | None = None,
    target: Hashable | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def spmv(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "rows", "program"] = "auto",
    vector: Path | int | Iterable[Any] | Result | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def scc(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "forward-backward", "program"] = "auto",
    **options: Unpack[RunOptions],
) -> Result: ...
def leiden(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "asynchronous"] = "auto",
    resolution: float | None = None,
    weighted: bool = False,
    **options: Unpack[RunOptions],
) -> Result: ...
def closeness(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "side-by-side", "program"] = "auto",
    harmonic: bool = False,
    weighted: bool = False,
    sources: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def eigenvector(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "rows", "program"] = "auto",
    weighted: bool = False,
    tolerance: float | None = None,
    max_rounds: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def katz(
    graph: Graph | Path | Sequence[Path],
    *,
    alpha: float | None = None,
    variant: Literal["auto", "rows", "program"] = "auto",
    weighted: bool = False,
    tolerance: float | None = None,
    max_rounds: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def hits(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "rows", "program"] = "auto",
    weighted: bool = False,
    tolerance: float | None = None,
    max_rounds: int | None = None,
    **options: Unpack[RunOptions],
) -> Result: ...
def degree(
    graph: Graph | Path | Sequence[Path],
    *,
    variant: Literal["auto", "rows", "program"] = "auto",
    weighted: bool = False,
    **options: Unpack[RunOptions],
) -> Result: ...
