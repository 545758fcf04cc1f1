"""The manual, the README, the docstrings and the stubs are true."""

import ast
import doctest
import gzip
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import tiergraph as tg
from tiergraph.networkx_backend._functions import FUNCTIONS

ROOT = Path(__file__).parents[2]
MANUAL = ROOT / "docs/python.md"


def check(test):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    results = doctest.DocTestRunner(optionflags=flags).run(test)
    assert not results.failed
    return results.attempted


def test_the_manual():
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    assert check(doctest.DocTestParser().get_doctest(text, {}, "manual", None, 0)) > 10
    assert all(f"`{name}`" in MANUAL.read_text() for name in FUNCTIONS)


@pytest.mark.parametrize("page", ["README.md", "python/README.md"])
def test_the_readme(page, python):
    Path("edges.csv.gz").write_bytes(gzip.compress(b"from,to\nann,bob\ncat,bob\n"))
    [program] = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert "bob" in python(program).splitlines()[1]


def test_the_docstrings():
    names = (it.name for it in pkgutil.walk_packages(tg.__path__, "tiergraph."))
    modules = [tg, *map(importlib.import_module, names)]
    tests = [
        test for module in modules for test in doctest.DocTestFinder().find(module)
    ]
    assert sum(check(test) > 0 for test in tests) >= 30


def test_the_stubs_are_those_of_the_catalog():
    script = runpy.run_path(str(ROOT / "python/write_stubs.py"))
    texts = "\n".join(script["lines"]()), script["STUB"].read_text()
    written, kept = (ast.dump(ast.parse(it)) for it in texts)
    assert written == kept, "run python/write_stubs.py"
