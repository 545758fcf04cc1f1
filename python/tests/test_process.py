"""Living in another program's process: its threads, its signals, its memory, and its MPI."""

import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import tiergraph as tg

COMMAND = Path(sys.executable).parent / "tiergraph"
ENDLESS = {"rounds": 2**31, "no_weights": True}


def test_threads_share_a_graph():
    tg.load("kron:12").save("graph.tg")
    graph = tg.load("graph.tg")
    engines = ["auto", "paged", "auto", "grid"] * 6

    def search(source):
        return tg.sssp(graph, source=source, engine=engines[source]).values

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(search, range(len(engines))))
    for source, values in enumerate(found):
        assert np.array_equal(values, tg.sssp("kron:12", source=source).values)


def test_other_threads_run_and_ctrl_c_ends_a_run():
    tg.load("kron:12").save("graph.tg")
    graph = tg.load("graph.tg")
    for engine in ("auto", "paged"):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            tg.pr(graph, engine=engine, **ENDLESS)
        assert tg.cc(graph, verify=True).summary["verified"]


def test_ctrl_c_ends_a_wait_for_a_pipe():
    os.mkfifo("pipe")
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        tg.load("pipe")
    assert tg.load("road:8").vertex_count == 256


def test_progress(capsys):
    def stop(text, fraction):
        if text.startswith("pr"):
            raise TimeoutError

    with pytest.raises(TimeoutError):
        tg.pr("kron:10", progress=stop, **ENDLESS)
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        tg.pr("kron:10", progress=True, **ENDLESS)
    assert "tiergraph: pr" in capsys.readouterr().err


def count_components(graph):
    return tg.cc(graph).summary["result"]["components"]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_has_workers_of_its_own():
    graph = tg.load("kron:16")
    expected = count_components(graph)
    if (child := os.fork()) == 0:
        os._exit(count_components(graph) != expected)
    assert os.waitpid(child, 0)[1] == 0
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(count_components, [graph] * 3) == [expected] * 3


def test_pickles_hold_the_whole_graph():
    tg.from_edges(["a"], ["b"], [2.5]).save("graph.tg")
    graphs = [
        tg.load("graph.tg"),
        tg.load("graph.tg", no_weights=True, threads=1),
        tg.from_scipy(sp.csr_array([[7, 2], [2, 0]])),
        tg.from_networkx(nx.grid_2d_graph(2, 2)),
        tg.load("kron:8", memory="64M"),
    ]
    pickled = pickle.dumps(graphs)
    os.remove("graph.tg")
    files = len(os.listdir("/proc/self/fd"))
    copies = pickle.loads(pickled)
    assert len(os.listdir("/proc/self/fd")) == files
    for graph, copy in zip(graphs, copies, strict=True):
        assert tg.spmv(graph).to_dict() == tg.spmv(copy).to_dict()
    assert pickle.loads(pickle.dumps(tg.pr)) is tg.pr


def test_the_process_stays_as_it_was(python):
    program = """
        import os, sys, numpy
        def state():
            lines = open("/proc/thread-self/status").read().splitlines()
            return [it for it in lines if it.startswith(("SigBlk", "SigIgn", "Cpus_"))]
        before = state()
        import tiergraph as tg
        assert not {"pandas", "pyarrow", "scipy", "networkx"} & set(sys.modules)
        tg.pr("kron:12", memory="64M")
        print(state() == before)
    """
    assert python(program) == "True\n"


def test_a_graph_of_four_times_the_budget(python):
    subprocess.run(
        [COMMAND, "import", "kron:21", "graph.tg", "--no-weights"], check=True
    )
    budget = 56 << 20
    assert os.path.getsize("graph.tg") >= 4 * budget
    program = f"""
        import numpy as np
        def status(key):
            return next(int(it.split()[1]) << 10 for it in open("/proc/self/status") if key in it)
        own = np.ones(200 << 17)
        import tiergraph as tg
        before = status("VmRSS")
        graph = tg.load("graph.tg", memory={budget})
        results = [tg.pr(graph, rounds=2), tg.bfs(graph), tg.cc(graph)]
        print(status("VmHWM") - before)
        assert abs(results[0].values.sum() - 1) < 1e-6
        assert np.array_equal(results[2].values, tg.cc("graph.tg").values)
    """
    assert int(python(program)) <= budget


@pytest.mark.parametrize("mpi", ["mpich", "openmpi"])
@pytest.mark.parametrize("start", ["", "from mpi4py import MPI"])
def test_a_cluster(python, mpi, start):
    if not shutil.which(f"mpirun.{mpi}"):
        pytest.skip(f"{mpi} is not installed")
    subprocess.run([COMMAND, "import", "kron:10", "graph.tg"], check=True)
    program = f"""
        {start}
        import os, numpy as np, tiergraph as tg
        graph = tg.load("graph.tg")
        for solve in (tg.sssp, tg.cc):
            result = solve(graph, engine="cluster", output="out.csv")
            assert np.array_equal(result.values, solve(graph).values)
        try:
            tg.bfs(graph, engine="cluster", source=10**6)
        except KeyError:
            ranks = tg.bfs(graph, engine="cluster").summary["cluster"]["ranks"]
        os.write(1, b"%d" % ranks)
    """
    # Debian has MPICH under another name than mpi4py's.
    for library in Path("/usr/lib").glob("*/libmpich.so.12"):
        Path("libmpi.so.12").symlink_to(library)
    environment = os.environ | {
        "LD_LIBRARY_PATH": os.getcwd(),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "MPI4PY_LIBMPI": {"mpich": "libmpi.so.12", "openmpi": "libmpi.so.40"}[mpi],
    }
    assert python(program, [f"mpirun.{mpi}", "-n", "2"], env=environment) == "22"
    assert len(Path("out.csv").read_text().splitlines()) == 1025


def test_the_command_starts_itself_and_fails_as_the_binary_does():
    line = [
        COMMAND,
        "compare",
        "kron:8",
        "--algorithms",
        "bfs",
        "--trials",
        "1",
        "--json",
    ]
    assert '"ok"' in json.dumps(json.loads(subprocess.check_output(line)))
    for words, status in [(["pr", "absent.csv"], 1), (["pr"], 2), (["--version"], 0)]:
        module = [sys.executable, "-m", "tiergraph", *words]
        assert subprocess.run(module, check=False).returncode == status
    with subprocess.Popen([COMMAND, "pr", "kron:10", "--rounds", str(2**31)]) as run:
        while len(os.listdir(f"/proc/{run.pid}/task")) < 3:
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
        assert run.wait() == -signal.SIGINT
