"""pandas reads what `tiergraph` on the path writes, and the other way round."""

import csv
import decimal
import io
import json
import math
import os
import subprocess
import tempfile
import unittest

import pandas as pd
import pyarrow.parquet as pq

NAMES = ["007", "a,b", 'say "é"', "=1+1", "tab\there", "two\nlines", "NA"]
TEXT = {"dtype": {"id": str, "source": str, "target": str}, "keep_default_na": False}


def run(line):
    return subprocess.run(
        ["tiergraph", *line.split()], capture_output=True, text=True, check=False
    )


def output(line):
    done = run(line)
    assert done.returncode == 0, done.stderr
    return done.stdout


def edges_of(name):
    table = pd.read_csv(io.StringIO(output(f"export {name} - --format csv")), **TEXT)
    return table.to_numpy().tolist()


def path(ids, weights):
    return pd.DataFrame({"source": ids[:-1], "target": ids[1:], "weight": weights})


class WithPandas(unittest.TestCase):
    def setUp(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))

    def test_results_in_each_format_and_compression(self):
        path(NAMES, 0.125).to_csv("g.csv")
        sums = [math.inf, 0, 0.125, 0.25, 0.375, 0.5, 0.625]
        exact = dict(zip(NAMES, sums))
        guarded = {k.replace("=", "'="): v for k, v in exact.items()}
        escaped = {
            k.replace("\t", r"\t").replace("\n", r"\n"): v for k, v in exact.items()
        }
        plain = {"sep": "\t", "quoting": csv.QUOTE_NONE}
        bare = {"sep": " ", "names": ["id", "distance"]}
        for suffix in ["", ".gz", ".zst", ".bz2", ".xz"]:
            for kind, how, expected in [
                ("csv", {}, guarded),
                ("tsv", plain, escaped),
                ("graphalytics", bare, exact),
            ]:
                name = f"out.{kind}{suffix}"
                output(f"sssp g.csv --source a,b -o {name}")
                table = pd.read_csv(name, **how, **TEXT)
                self.assertEqual(dict(zip(table.id, table.distance)), expected, name)
        output("sssp g.csv --source a,b -o out.parquet")
        table = pd.read_parquet("out.parquet")
        self.assertEqual(dict(zip(table.id, table.distance)), exact)

    def test_parquet_keeps_large_integers_and_has_nulls(self):
        top = 2**64 - 1
        path([5, 7, top], [1, 2**53 + 1]).to_csv("g.csv", index=False)
        output("sssp g.csv --source 7 --parents -o out.parquet")
        self.assertEqual(len(pd.read_parquet("out.parquet")), 3)
        self.assertEqual(
            pq.read_table("out.parquet").to_pydict(),
            {
                "id": [5, 7, top],
                "distance": [None, 0, 2**53 + 1],
                "parent": [None, 7, 7],
            },
        )

    def test_every_algorithm_and_exported_table(self):
        for algorithm in ["bfs", "sssp", "cc", "pr", "bc", "kcore", "tc"]:
            output(f"{algorithm} web:8 -o out.parquet")
            output(f"{algorithm} web:8 -t 1 -o out.tsv")
            tables = pd.read_parquet("out.parquet"), pd.read_csv("out.tsv", sep="\t")
            pd.testing.assert_frame_equal(*tables, check_dtype=False, atol=1e-6)
        count = json.loads(output("export kron:15 g.parquet --json"))["graph"]["edges"]
        table = pd.read_parquet("g.parquet")
        self.assertEqual(len(table), count)
        for name, separator in [("g.csv", ","), ("g.tsv.gz", "\t")]:
            output(f"export kron:15 {name}")
            text = pd.read_csv(name, sep=separator).drop(columns="type")
            pd.testing.assert_frame_equal(text, table)

    def test_parquet_of_each_type_and_codec(self):
        expected = [["1", "2", 1.5], ["2", "3", 4]]
        table = path([1, 2, 3], [1.5, 4])
        for kind in ["int8", "uint32", "int64", "uint64", "float64", "str", "category"]:
            table.astype({"source": kind, "target": kind}).to_parquet("g")
            self.assertEqual(edges_of("g"), expected, kind)
        for codec in [None, "gzip", "brotli", "lz4", "zstd"]:
            table.iloc[::-1, ::-1].to_parquet("g", compression=codec, row_group_size=1)
            self.assertEqual(edges_of("g"), expected, codec)
        money = [decimal.Decimal("1.50"), decimal.Decimal("4.00")]
        table.assign(weight=money, day=[1, 2]).to_parquet("f", partition_cols=["day"])
        self.assertEqual(edges_of("f"), expected)

    def test_parquet_with_what_is_no_weight_or_no_id(self):
        when = pd.to_datetime(["2020-01-01"])
        pd.DataFrame({"p": [-1], "q": [2], "r": when}).to_parquet("g")
        self.assertEqual(edges_of("g"), [["-1", "2"]])
        path([1, 2, 3], [1, -math.inf]).to_parquet("g")
        self.assertEqual(run("bfs g").returncode, 0)
        self.assertIn("row 2: weight -inf is not a number", run("sssp g").stderr)
        path([1, 2, None], 1).to_parquet("g")
        self.assertIn('row 2, column "target": the id is missing', run("cc g").stderr)

    def test_text_as_pandas_saves_it(self):
        table = path([1.0, 2.0, 3.0], [1.5, 4])
        for how in [
            {},
            {"index_label": False},
            {"sep": ";", "decimal": ","},
            {"sep": "\t", "encoding": "utf-16", "index": False, "header": False},
            {"quoting": csv.QUOTE_ALL, "encoding": "utf-8-sig", "lineterminator": "\r"},
            {"float_format": "%.3e", "compression": "xz"},
        ]:
            table.to_csv("g", **how)
            self.assertEqual(edges_of("g"), [["1", "2", 1.5], ["2", "3", 4]], how)


if __name__ == "__main__":
    unittest.main()
