#!/usr/bin/env python3
"""Times the six algorithms of `examples/graph_algorithms` beside the same in python-graphblas.

The input is the R-MAT graph of the job `graph`. The status is 1 if the answers differ.
"""

import argparse
import json
import math
import subprocess
import sys
from pathlib import Path

from measure import HERE, HOME, ROOT, install_peers
from report import Report, hardware


def build_example() -> Path:
    command = "cargo build --release --features bundled --example graph_algorithms"
    options = ["--message-format", "json-render-diagnostics"]
    built = subprocess.run(command.split() + options, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    programs = [json.loads(line).get("executable") for line in built.stdout.splitlines()]
    return Path(next(filter(None, programs)))


def results(command: list[str | Path]) -> dict[str, tuple[float, float]]:
    """The seconds and the answer that a program prints for each algorithm."""
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    rows = map(str.split, output.splitlines())
    return {name: (float(seconds), float(answer)) for name, seconds, answer in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--example", type=Path, help="a build of the example (default: an embedded one)")
    add("--python", type=Path, help="a Python that has python-graphblas (default: one is made)")
    add("--edges", type=Path, help="another graph, as pairs of vertex numbers")
    add("--runs", type=int, default=5, help="how many runs to take the least time of (default 5)")
    arguments = parser.parse_args()
    python = arguments.python or install_peers(HOME / "env", peers=True)
    edges = arguments.edges or HOME / "scale-1" / "graph.edges"
    if not arguments.edges and not edges.exists():
        subprocess.run([python, HERE / "inputs.py", edges.parent, "1", edges.name], check=True)

    ours = results([arguments.example or build_example(), edges, str(arguments.runs)])
    theirs = results([python, HERE / "algorithms_peer.py", edges, str(arguments.runs)])
    table = [["Algorithm", "`grb`", "python-graphblas", "Ratio of times"]]
    for name, (seconds, answer) in ours.items():
        peer_seconds, peer_answer = theirs[name]
        if not math.isclose(answer, peer_answer, rel_tol=1e-4 if name == "pagerank" else 0):
            sys.exit(f"error: {name} gives {answer}, against {peer_answer}")
        times = [f"{1e3 * time:.1f} ms" for time in (seconds, peer_seconds)]
        table.append([name, *times, f"{seconds / peer_seconds:.2f}"])
    report = Report([table])
    report.notes.append(f"Least time of {arguments.runs}, on {hardware()}.")
    print(report.markdown(), end="")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
