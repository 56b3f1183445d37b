#!/usr/bin/env python3
"""Tabulates `topoblas compare` on grids of tetrahedra of three sizes, for one or more builds.

Each figure is the time on GraphBLAS over the time on the native backend, so GraphBLAS wins below 1.
The status is 1 if the backends disagree.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import sizes
from jobs import JOBS
from measure import HOME, Bench, Failure, build_topoblas, execute, install_peers, say
from report import Report, hardware

SIDES = (4, 16, 60)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("programs", nargs="*", type=Path, help="builds of topoblas (default: an embedded one)")
    add("--runs", type=int, default=5, help="how many runs to take the least time of (default 5)")
    arguments = parser.parse_args()
    python = install_peers(HOME / "env", peers=False)

    heading: list[str] = ["Operation"]
    rows: dict[str, list[str]] = {}
    native: dict[str, float] = {}
    for program in [path.absolute() for path in arguments.programs] or [build_topoblas()]:
        for side in SIDES:
            scale = (side / sizes.cubes(1)) ** 3
            bench = Bench(program, python, HOME / f"scale-{scale:g}", scale, arguments.runs)
            say(f"{program}: {6 * side**3:,} tetrahedra")
            options = ["--json", "--runs", str(arguments.runs)]
            found = execute([program, "compare", *bench.inputs(JOBS[0]), *options]).facts
            heading.append(f"{found['graphblas']}: {found['cells'][-1]:,}")
            for operation in found["operations"]:
                name, figure = operation["name"], "skipped"
                if "skipped" not in operation:
                    figure = f"{operation['graphblas'] / operation['native']:.2g}"
                    native[name] = operation["native"]
                rows.setdefault(name, []).append(figure)

    table = [[name, *row, f"{1e3 * native.get(name, 0):.1f} ms"] for name, row in rows.items()]
    report = Report([[[*heading, "Native, largest"], *table]])
    report.notes.append(f"Least time of {arguments.runs}, on {hardware()}.")
    print(report.markdown(), end="")


if __name__ == "__main__":
    try:
        main()
    except (OSError, Failure, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
