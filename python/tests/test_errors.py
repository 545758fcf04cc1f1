"""Bad input raises an exception of a usual class, which names the cause and a keyword."""

import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

import tiergraph as tg

WEIGHTED = tg.from_edges([0, 1], [1, 2], [-1, 2])


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        (([0, 1], [1]), "sources has 2 values, and targets has 1"),
        (([0], [1], [1, 2]), "weights has 2"),
        ((np.array([0, -1]), [1, 1]), r"sources\[1\] is -1"),
        (([0], np.array([2**63], np.uint64)), r"targets\[0\] is 9223372036854775808"),
        (([0], [2**70]), r"targets\[0\]"),
        (([0], [2**31]), "vertices="),
        (([0, None], [1, 1]), r"sources\[1\] is missing"),
        ((np.ma.masked_equal([0, 7], 7), [1, 1]), "missing"),
        ((np.array([0.5]), [1]), "0.5"),
        ((np.array([np.nan]), [1]), "NaN"),
        ((np.array([True]), [1]), "neither"),
        ((np.array(["2020"], "M8[ns]"), [1]), "neither"),
        (([0], [1], [np.nan]), "no_weights=True"),
        (([0], [1], np.array([1j])), "neither"),
        ((np.zeros((2, 2), int), [1, 1]), "one dimension"),
        (([], []), "empty"),
        ((["a", ""], ["b", "c"]), "empty"),
        ((["a", 1], ["b", "c"]), "text_ids=True"),
        ((["\ud800"], ["b"]), "surrogate"),
    ],
)
def test_bad_arrays(arrays, cause):
    with pytest.raises(ValueError, match=cause):
        tg.from_edges(*arrays)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"src": [1, None], "dst": [2, 3]}, r"src\[1\]"),
        ({"src": ["a", "b"], "dst": ["b", None]}, r"dst\[1\]"),
        ({"src": [1, -2], "dst": [2, 3]}, "text_ids=True"),
        ({"src": [1, 2], "dst": ["1", "2"]}, "text_ids=True"),
        ({"src": [1, 2], "dst": [2, 3], "weight": [1.5, None]}, r"weight\[1\]"),
        ({"src": [1, 2]}, "two columns"),
    ],
)
def test_bad_tables(kind, data, cause):
    with pytest.raises(ValueError, match=cause):
        tg.from_table(kind(data))


def test_arrow_that_breaks_its_own_rules():
    keys = pa.DictionaryArray.from_arrays([0, 9], ["a"], safe=False)
    offsets = pa.py_buffer(np.int32([0, 1 << 30, 2]))
    text = pa.Array.from_buffers(pa.string(), 2, [None, offsets, pa.py_buffer(b"ab")])
    for column in (keys, text):
        with pytest.raises(ValueError, match="src"):
            tg.from_table(pa.table({"src": column, "dst": ["a", "b"]}))


@pytest.mark.parametrize(
    ("part", "values"),
    [
        ("indices", [1, 3]),
        ("indices", [1, -1]),
        ("indices", [1]),
        ("indptr", [0, 2, 1, 2]),
        ("indptr", [0, 1, 2, 2**30]),
        ("indptr", [1, 1, 2, 2]),
        ("indptr", [0, 1, 2, -1]),
        ("indptr", [0, 2]),
        ("data", [1]),
    ],
)
@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_array])
def test_bad_matrices(kind, part, values):
    matrix = kind(([1, 1], [1, 2], [0, 1, 2, 2]), (3, 3))
    setattr(matrix, part, np.int32(values))
    with pytest.raises(ValueError, match="matrix"):
        tg.from_scipy(matrix)


def test_arrays_that_another_thread_changes():
    sources, targets = np.random.default_rng(0).integers(0, 1000, (2, 200_000))
    is_done = threading.Event()

    def change():
        while not is_done.is_set():
            for value in (999_999, 5, -1, 900):
                sources[::7] = value

    thread = threading.Thread(target=change)
    thread.start()
    try:
        for _ in range(30):
            try:
                graph = tg.from_edges(sources, targets, directed=False)
            except ValueError as error:
                assert "is -1" in str(error)
            else:
                assert tg.cc(graph, verify=True).summary["verified"]
    finally:
        is_done.set()
        thread.join()


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: tg.load("absent.csv"), FileNotFoundError, "absent.csv"),
        (lambda: tg.load("kron:8", colums="a,b"), TypeError, "did you mean 'columns'"),
        (lambda: tg.load("kron:8", undirected="no"), TypeError, "True or False"),
        (lambda: tg.pr(nx.Graph()), TypeError, "from_networkx"),
        (lambda: tg.from_edges([0], [1], separator=";"), TypeError, "separator"),
        (lambda: tg.from_table([1]), TypeError, "table"),
        (lambda: tg.from_table({"a": [1], "b": [2]}, "a", "c"), ValueError, "target="),
        (lambda: tg.from_scipy(np.eye(2)), TypeError, "sparse"),
        (lambda: tg.from_scipy(sp.csr_array((2, 3))), ValueError, "bipartite=True"),
        (lambda: tg.from_edges([0], [5], vertices=5), ValueError, "below 5"),
        (lambda: tg.cc(WEIGHTED, threads=0), ValueError, "threads="),
        (lambda: tg.cc(WEIGHTED, memory="much"), ValueError, "memory="),
        (lambda: tg.cc(WEIGHTED, memory=1000), MemoryError, r'memory="\d+MiB"'),
        (lambda: tg.cc(WEIGHTED, engine="fast"), ValueError, "engine=.*paged"),
        (lambda: tg.cc(WEIGHTED, variant="fast"), ValueError, "union-find"),
        (lambda: tg.cc(WEIGHTED, repeats="sum"), TypeError, "load"),
        (lambda: tg.cc(WEIGHTED, checkpoint_every=3), ValueError, "checkpoint="),
        (lambda: tg.cc(WEIGHTED, output="no/file.csv"), OSError, "no/file.csv"),
        (lambda: tg.sssp(WEIGHTED), ValueError, "no_weights=True"),
        (lambda: tg.bfs(WEIGHTED, source=9), KeyError, '"9"'),
        (lambda: tg.bfs(WEIGHTED, source=1, sources=2), ValueError, "source="),
        (lambda: tg.bfs(WEIGHTED, max_depth=-1), ValueError, "max_depth=-1"),
        (lambda: tg.bfs(WEIGHTED, sources=[9]), ValueError, "sources=.*9"),
        (lambda: tg.spmv(WEIGHTED, vector=[1]), ValueError, "3 vertices"),
        (lambda: tg.pr("kron:8", damping=2), ValueError, "damping"),
        (lambda: WEIGHTED.save("graph.csv"), ValueError, "export"),
        (lambda: WEIGHTED.export("graph.what"), ValueError, "format="),
        (
            lambda: tg.from_networkx(nx.Graph([(1, "a")])).save("g.tg"),
            ValueError,
            "relabel",
        ),
    ],
)
def test_exceptions(call, kind, words):
    with pytest.raises(kind, match=words) as raised:
        call()
    assert "--" not in str(raised.value)


def test_warnings_point_at_the_caller():
    with pytest.warns(tg.GraphWarning, match="weighted=True") as caught:
        result = tg.pr(WEIGHTED)
    assert caught[0].filename == __file__
    assert result.summary["warnings"] == [str(caught[0].message)]
    tg.pr(WEIGHTED, no_weights=True)


def test_bad_weights_in_a_file_stop_only_what_needs_them():
    Path("edges.csv").write_text("from,to,weight\n1,2,30\n2,3,n/a\n")
    for options in ({}, {"memory": "64M"}):
        graph = tg.load("edges.csv", **options)
        assert tg.cc(graph).values.tolist() == [1, 1, 1]
        assert tg.sssp(graph, no_weights=True).values.tolist() == [0, 1, 2]
        for call in (tg.sssp, lambda it: it.save("graph.tg")):
            with pytest.raises(ValueError, match="edges.csv:3"):
                call(graph)
