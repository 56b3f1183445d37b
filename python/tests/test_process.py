"""Threads, signals, forks, memory and another GraphBLAS. Most of these need a process of their own."""

import ctypes
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import topoblas
from topoblas import Complex, _native


def run(program, folder):
    script = folder / "script.py"
    script.write_text(textwrap.dedent(program))
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, timeout=300, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_call_lets_other_threads_run(tmp_path):
    # The call reads from a pipe that only another Python thread can fill.
    program = """
        import os, threading, topoblas
        source, sink = os.pipe()
        os.dup2(source, 0)
        def fill():
            os.write(sink, b"1 2\\n2 3\\n")
            os.close(sink)
        read = topoblas.read
        threading.Timer(0.2, fill).start()
        print(*read("-", format="edges").counts)
    """
    assert run(program, tmp_path) == ["3", "2"]


def test_threads_share_a_complex():
    grid = Complex.grid([60, 60], simplices=True)
    start = threading.Barrier(4)

    def work(_):
        start.wait()
        return grid.homology().betti, grid.adjacency(0).nnz

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(4))) == [([1, 0, 0], 2 * grid.counts[1])] * 4


def test_ctrl_c_stops_the_work(tmp_path):
    program = """
        import os, signal, threading, time
        import numpy as np, topoblas
        # A job in the background inherits an ignored signal.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # Left alone, this is far more work than the loop below waits for.
        points = np.random.default_rng(0).random((2000, 8))
        rips = topoblas.rips_persistence
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            rips(points, 3, max_cells=10**15)
        except KeyboardInterrupt:
            print("interrupted")
        start = time.process_time()
        while (before := time.process_time()) < start + 30:
            time.sleep(0.5)
            if time.process_time() - before < 0.01:
                print("stopped")
                break
        print(len(rips(points[:5])[0]))
    """
    assert run(program, tmp_path) == ["interrupted", "stopped", "5"]


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_multiprocessing_after_the_parent_has_computed(method, tmp_path):
    program = f"""
        import multiprocessing, topoblas

        def work(grid):
            # Large enough for the threads of both Rust and OpenMP.
            rebuilt = topoblas.Complex.from_simplices(grid.cells(2))
            return rebuilt.laplacian(0).nnz, rebuilt.homology().betti, grid.skeleton(0)

        if __name__ == "__main__":
            grid = topoblas.Complex.grid([200, 200], simplices=True)
            own = work(grid)
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                for other in pool.map(work, [grid, grid]):
                    print(other[:2] == own[:2], *other[2].counts)
    """
    assert run(program, tmp_path) == ["True", "40401"] * 2


@pytest.mark.parametrize("order", ["ours(), theirs(), ours()", "theirs(), ours(), theirs()"])
def test_beside_python_graphblas(order, tmp_path):
    program = f"""
        def ours():
            import topoblas
            return int(topoblas.Complex.grid([3]).laplacian().diagonal().sum())

        def theirs():
            import graphblas
            matrix = graphblas.Matrix.from_coo([0, 1], [1, 0], [1, 3])
            return int(matrix.mxm(matrix).new().reduce_scalar().value)

        print({order})
    """
    assert run(program, tmp_path) == ["6", "6", "6"]


def test_no_symbol_of_graphblas_is_exported():
    library = ctypes.CDLL(_native.__file__)
    assert hasattr(library, "PyInit__native")
    assert not any(hasattr(library, name) for name in ("GxB_init", "GrB_mxm", "ZSTD_compress"))


def test_running_out_of_memory_is_an_exception(tmp_path):
    program = """
        import resource, topoblas
        topoblas.set_threads(2)
        topoblas.Complex.grid([200, 200]).laplacian()
        held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + 300_000_000, resource.RLIM_INFINITY))
        for work in (
            lambda: topoblas.Complex.grid([600, 600, 600]),
            lambda: topoblas.Complex.from_simplices([[0, 4_000_000_000]]).components(),
            lambda: topoblas.Complex.from_graph([[0, k] for k in range(1, 30_000)]).laplacian(1),
        ):
            try:
                work()
            except MemoryError as error:
                print("memory" in str(error))
        print(*topoblas.Complex.grid([1]).counts)
    """
    assert run(program, tmp_path) == ["True"] * 3 + ["2", "1"]


def test_the_number_of_threads_changes_no_result():
    points = np.random.default_rng(0).random((60, 3))
    diagrams = []
    for threads in (1, 3):
        topoblas.set_threads(threads)
        diagrams.append(topoblas.rips_persistence(points))
    assert all(map(np.array_equal, *diagrams))
    with pytest.raises(ValueError, match="threads"):
        topoblas.set_threads(0)


def test_only_numpy_and_scipy_are_needed(tmp_path):
    program = """
        import sys
        import topoblas.__main__
        print("numpy" in sys.modules)
        for name in ("networkx", "meshio", "trimesh", "typing_extensions"):
            sys.modules[name] = None
        print(topoblas.homology(topoblas.Complex.grid([1, 1])).betti[0])
    """
    assert run(program, tmp_path) == ["False", "1"]
