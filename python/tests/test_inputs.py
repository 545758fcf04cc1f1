"""Every kind of input gives the graph that it means, and its ids come back as they went in."""

import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import tiergraph as tg

SOURCES, TARGETS, WEIGHTS = [0, 1, 0, 4], [1, 2, 2, 0], [2, 3, 9, 1]
DISTANCES = [0, 2, 5, np.inf, np.inf]


def distances(graph, source=0):
    return tg.sssp(graph, source=source).values.tolist()


@pytest.mark.parametrize(
    "dtype", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", ">i4", "f2", "f4", "g"]
)
def test_arrays_of_any_type(dtype):
    arrays = [np.array(it, dtype) for it in (SOURCES, TARGETS, WEIGHTS)]
    graph = tg.from_edges(*arrays)
    assert distances(graph) == DISTANCES
    assert graph.ids.tolist() == [0, 1, 2, 3, 4]
    if np.dtype(dtype).kind != "f":
        assert graph.ids.dtype == tg.cc(graph).values.dtype == dtype.lstrip(">")


def test_arrays_of_any_stride():
    rows = np.array([SOURCES, TARGETS, WEIGHTS]).T.copy()
    packed = np.array([*map(tuple, rows[:, [2, 0, 1]])], "u1,i8,i4")
    assert distances(tg.from_edges(*rows.T)) == DISTANCES
    assert distances(tg.from_edges(*rows[::-1].T)) == DISTANCES
    assert (
        distances(tg.from_edges(packed["f1"], packed["f2"], packed["f0"])) == DISTANCES
    )
    star = tg.from_edges(np.broadcast_to(0, 3), range(1, 4))
    assert distances(star) == [0, 1, 1, 1]


def test_the_number_of_vertices():
    assert tg.from_edges([], [], vertices=3).vertex_count == 3
    few = tg.from_edges(np.int8([0]), np.int8([1]), vertices=300)
    assert few.ids.tolist() == list(range(300))


def test_large_arrays_agree_with_scipy():
    draw = np.random.default_rng(1)
    sources, targets = draw.integers(0, 30_000, (2, 100_000))
    matrix = sp.coo_array((draw.random(100_000), (sources, targets)), (30_000,) * 2)
    vector = draw.random(30_000)
    for form in (matrix, matrix.tocsr(), matrix.tocsc()):
        graph = tg.from_scipy(form)
        assert np.allclose(tg.spmv(graph, vector=vector).values, matrix @ vector)
        assert np.allclose(
            distances(graph), sp.csgraph.dijkstra(matrix.tocsr(), indices=0)
        )


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sp.coo_array, sp.coo_matrix])
def test_every_sparse_format(form, kind):
    matrix = kind((WEIGHTS, (SOURCES, TARGETS)), (5, 5)).asformat(form)
    assert distances(tg.from_scipy(matrix)) == DISTANCES


def test_what_a_matrix_means():
    twice = sp.coo_array(([1, 2, 3, 7], ([0, 0, 1, 1], [1, 1, 0, 1])))
    assert distances(tg.from_scipy(twice)) == [0, 3]
    assert distances(tg.from_scipy(twice, directed=False)) == [0, 3]
    assert tg.spmv(tg.from_scipy(twice)).values.tolist() == [3, 10]
    assert tg.spmv(tg.from_scipy(twice), no_weights=True).values.tolist() == [1, 2]
    assert (
        tg.from_scipy(sp.bsr_array([[0, 2], [0, 0]], blocksize=(2, 2))).edge_count == 1
    )
    assert not tg.from_scipy(sp.eye_array(3, k=1, dtype=bool)).weighted
    wide = tg.from_scipy(sp.csr_array([[0, 0, 1]]), bipartite=True)
    assert tg.degree(wide).to_dict() == {"L0": 1, "R0": 0, "R1": 0, "R2": 1}


def tables(ids):
    data = {"from": [ids[it] for it in SOURCES], "to": [ids[it] for it in TARGETS]}
    data["weight"] = WEIGHTS
    frame, arrow = pd.DataFrame(data), pa.table(data)
    yield from (data, frame, frame.astype(object), frame.convert_dtypes(), arrow)
    yield frame.astype({"from": "category", "to": "category"})
    yield pa.concat_tables([arrow[:1], arrow[1:1], arrow[1:]])
    yield pa.table({**data, "to": pa.array(data["to"]).dictionary_encode()})
    yield arrow.to_reader(3)
    yield pl.DataFrame(data)
    yield pl.LazyFrame(data)
    if isinstance(ids[0], str):
        yield pl.DataFrame(data).cast({pl.String: pl.Categorical})


@pytest.mark.parametrize(
    "ids",
    [
        [10, 11, 12, 13, 14],
        [7, 2**40, 2**62, 3, 2**63 - 1],
        ["ann", "bob", "çat", "dan", "e ve"],
        ["1", "02", "3", "4", "5.0"],
        [1.0, 2.0, 3.0, 4.0, 5.0],
    ],
)
def test_tables_keep_their_ids(ids):
    expected = {ids[it]: DISTANCES[it] for it in (0, 1, 2, 4)}
    for table in tables(ids):
        found = tg.sssp(tg.from_table(table), source=ids[0]).to_dict()
        assert found == expected, type(table)
        assert {isinstance(it, str) for it in found} == {isinstance(ids[0], str)}


def test_pandas_without_arrow(monkeypatch):
    names = pd.array(["a", "b"], pd.StringDtype("python"))
    frame = pd.DataFrame({"s": names, "t": pd.Categorical(["b", "c"])})
    frame["w"] = pd.array([4, 5], "Int64")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert distances(tg.from_table(frame, "s", "t", "w"), "a") == [0, 4, 9]


def test_polars_with_types_that_arrow_lacks():
    table = pl.DataFrame({"src": [1], "dst": [2], "none": [None], "list": [[1]]})
    assert tg.from_table(table.cast({"src": pl.Int128})).ids.tolist() == [1, 2]


def test_the_widest_ids():
    ids = np.array([2**64 - 1, 5], np.uint64)
    result = tg.bfs(tg.from_table({"s": ids[:1], "t": ids[1:]}), parents=True)
    assert result.to_dict("parent") == {5: 2**64 - 1, 2**64 - 1: 2**64 - 1}
    mixed = tg.from_table({"s": np.int64([2**62 + 1]), "t": np.uint64([1])})
    assert mixed.ids.tolist() == [1, 2**62 + 1]


def test_columns_are_chosen_or_named():
    day = pd.to_datetime(["2020-01-01", "2020-01-02"])
    frame = pd.DataFrame({"day": day, "dst": [1, 2], "src": [0, 1], "a,b": [2.5, 1]})
    with pytest.warns(tg.GraphWarning, match="weight_column="):
        assert distances(tg.from_table(frame)) == [0, 1, 2]
    assert distances(tg.from_table(frame, weight="a,b")) == [0, 2.5, 3.5]
    assert distances(tg.from_table(frame, columns=["dst", "src", "a,b"]), 2) == [
        3.5,
        1,
        0,
    ]
    numbered = pd.DataFrame([[5, 0, 1]])
    assert tg.from_table(numbered, 1, 2).ids.tolist() == [0, 1]


@pytest.mark.parametrize(
    "nodes",
    [[9, 3, 5], ["z", "a", "m"], [(0, 1), "a", 3], [-1, 0, 1], ["", "\0", "\ud800"]],
)
def test_networkx_nodes_keep_their_order(nodes):
    first, second, third = nodes
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from([(first, second, 4), (first, second, 2)])
    converted = tg.from_networkx(graph)
    result = tg.sssp(converted, source=first, target=second, parents=True)
    assert result.ids.tolist() == nodes and result.values.tolist() == [0, 2, np.inf]
    assert result["parent"].tolist() == [first, first, None]
    assert result.summary["result"]["path"] == [first, second]
    ranks = tg.pr(converted, personalize={third: 1}, no_weights=True)
    assert ranks.values.tolist() == pytest.approx([0, 0, 1])
    assert tg.spmv(converted, vector=[0, 10, 0]).values.tolist() == [20, 0, 0]
    assert tg.cc(converted, keep=[second, third]).values.tolist() == [second, third]


def test_files_take_the_flags_of_the_command(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("x;y;z\n1;2;5\n2;1;6\n7;8;1\n2;3;1\n")
    options = {"columns": "x,y,z", "repeats": "sum", "keep": "largest-cc"}
    graph = tg.load(path, undirected=True, header=True, **options)
    assert tg.sssp(graph, source=3).to_dict() == {1: 12, 2: 1, 3: 0}
    assert tg.sssp(path, source=3, undirected=True, **options).values[0] == 12
    assert tg.load([path, path], columns=("x", "y"), random_weights=(3, 3)).weighted


@pytest.mark.parametrize("options", [{}, {"memory": "64M"}, {"engine": "paged"}])
def test_a_graph_is_stored_and_shaped(options):
    graph = tg.from_edges(["b", "a", "c"], ["a", "c", "d"], [2, 3, 4], **options)
    graph.save("plain.tg")
    graph.save("other.tg", reorder=True)
    graph.export("edges.csv")
    for again in (graph, *map(tg.load, ["plain.tg", "other.tg", "edges.csv"])):
        assert tg.sssp(again, source="b").to_dict() == {"a": 2, "b": 0, "c": 5, "d": 9}
        assert tg.sssp(again, source="d", reverse=True).to_dict()["b"] == 9
        assert tg.sssp(again, source="b", no_weights=True).to_dict()["d"] == 3
        assert tg.sssp(again, source="b").to_dict()["d"] == 9
    with pytest.raises(ValueError, match="overwrite"):
        tg.load("plain.tg").save("plain.tg")
    with pytest.warns(tg.GraphWarning, match="count from 1"):
        graph.export("graph.mtx")
