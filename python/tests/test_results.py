"""What a run gives."""

import gc
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import tiergraph as tg
from tiergraph._catalog import ALGORITHMS

COMMAND = Path(sys.executable).parent / "tiergraph"


def keys(summary):
    nested = {key: it for key, it in summary.items() if isinstance(it, dict)}
    return [*summary, *((key, inner) for key, it in nested.items() for inner in it)]


@pytest.mark.parametrize("name", [it.name for it in ALGORITHMS])
def test_each_function_gives_what_its_command_does(name):
    more = {"katz": {"alpha": 0.001}}.get(name, {})
    flags = [f"--{key}={value}" for key, value in more.items()]
    line = [COMMAND, name, "rmat:9", "-t1", "--seed=3", "--json", "-o", "theirs.csv"]
    summary = json.loads(subprocess.check_output([*line, *flags]))
    result = getattr(tg, name)("rmat:9", threads=1, seed=3, output="ours.csv", **more)
    assert keys(result.summary) == keys(summary)
    assert result.summary["result"] == summary["result"]
    assert Path("ours.csv").read_text() == Path("theirs.csv").read_text()
    expected = pd.read_csv("theirs.csv").astype(float)
    pd.testing.assert_frame_equal(result.to_pandas().astype(float), expected)
    pd.testing.assert_frame_equal(result.to_arrow().to_pandas().astype(float), expected)


@pytest.mark.parametrize(
    "engine", ["memory", "mapped", "grid", "paged", "sortreduce", "multilog"]
)
def test_every_engine(engine):
    graph = tg.load("kron:10")
    graph.save("graph.tg")
    for given in (graph, tg.load("graph.tg"), "graph.tg"):
        result = tg.sssp(given, engine=engine, threads=3, verify=True)
        assert (result.summary["engine"], result.summary["threads"]) == (engine, 3)
        assert np.array_equal(result.values, tg.sssp(graph).values)


def test_tiers(tmp_path):
    graph = tg.load("kron:10")
    result = tg.cc(graph, edges_on=tmp_path, state_on=tmp_path)
    memory = result.summary["memory"]
    assert {it["medium"] for it in memory["edges"] + memory["state"]} == {
        "ordinary-file"
    }
    assert np.array_equal(result.values, tg.cc(graph).values)


def test_arrays_are_shared_and_outlive_everything():
    graph = tg.from_table(
        {"s": np.arange(400_000) * 3, "t": np.arange(400_000) * 3 + 3}
    )
    result = tg.cc(graph)
    ids, values, table = result.ids, result.values, result.to_arrow()
    assert not values.flags.owndata and not ids.flags.writeable
    for name, array in [("id", ids), ("component", values)]:
        assert table[name].chunk(0).buffers()[1].address == array.ctypes.data
    del graph, result
    gc.collect()
    tg.degree("kron:14")
    assert not values.any() and np.array_equal(ids, np.arange(400_001) * 3)
    assert table["id"][-1].as_py() == 1_200_000


def test_a_missing_parent_is_missing_in_every_form():
    for ids in ([5, 6, 2**60 + 1], ["a", "b", "c"]):
        graph = tg.from_table({"s": ids[2:] + ids[:1], "t": ids[1:2] * 2})
        result = tg.bfs(graph, source=ids[2], parents=True)
        expected = [None, ids[2], ids[2]]
        for it in (result, pickle.loads(pickle.dumps(result))):
            assert (
                it["parent"].tolist()
                == pl.DataFrame(it)["parent"].to_list()
                == expected
            )
            parents = it.to_pandas()["parent"]
            assert (
                parents.isna().tolist() == [True, False, False] and parents[1] == ids[2]
            )


def test_lists_stand_for_files():
    graph = tg.from_edges(["a", "b", "c"], ["b", "c", "a"])
    Path("ids.txt").write_text("a 3\nc 1\n")
    expected = tg.pr(graph, personalize="ids.txt").values
    for restarts in ({"a": 3, "c": 1}, pd.Series([1, 3], ["c", "a"])):
        assert np.array_equal(tg.pr(graph, personalize=restarts).values, expected)
    searches = tg.bfs(graph, sources={"c", "a"}).summary["result"]["searches"]
    assert [it["source"] for it in searches] == ["a", "c"]
    assert tg.spmv(graph, vector=tg.bfs(graph, source="a")).values.tolist() == [1, 2, 0]


def test_a_distance_that_no_float_holds_is_warned_of():
    with pytest.warns(tg.GraphWarning, match="rounded"):
        tg.sssp(tg.from_edges([0], [1], [2**53 + 1]), source=0)


def test_reprs_are_short_and_keep_text_as_text():
    names = [f"<b>{it:03}\n" for it in range(500)]
    result = tg.cc(tg.from_edges(names[1:], names[:-1]))
    text, html = repr(result), result._repr_html_()
    assert "components 1" in text and "499" in text and len(text.splitlines()) == 13
    assert "<b>" not in html and "&lt;b&gt;000" in html
