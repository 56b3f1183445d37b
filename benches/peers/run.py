#!/usr/bin/env python3
"""Runs topoblas beside its peers, checks the answers, and prints times, ratios and peak memory.

It builds topoblas, installs the peers and generates the inputs, all under target/. topoblas is
timed as a whole process, with reading, checking and writing. A peer is timed on its computation
alone, with its input in memory. The status is 1 if topoblas fails or gives a wrong answer.
"""

import argparse
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import sizes
from jobs import AWKWARD, EXTRA, FLOOR, JOBS, LINEAR, Job
from measure import HOME, Bench, Failure, Measurement, build_topoblas, differences, install_peers
from report import Bar, Report, hardware, seconds

GROWTH = 10
# How much more time and memory a cell may take at the larger size.
TIME_GROWTH, MEMORY_GROWTH = 1.4, 1.1


def measure(bench: Bench, job: Job, report: Report) -> Measurement | None:
    """topoblas on a job, unless it fails or contradicts the known answer."""
    try:
        ours = bench.run_topoblas(job)
        faults = differences(ours.facts, job.known(bench.scale))
    except Failure as failure:
        faults = [str(failure)]
    if not faults:
        return ours
    report.notes.append(f"`{job.name}` FAILED at scale {bench.scale:g}: {'; '.join(faults)}.")
    report.wrong = True
    return None


def compare(bench: Bench, job: Job, ours: Measurement, report: Report) -> None:
    """Adds a job to the table of targets, and its peers to theirs."""
    stage = ours.time(job.stages)
    ratio = None
    right = bool(job.known(bench.scale))
    against = ["skipped", "", "", ""]
    for peer in job.peers:
        try:
            theirs = bench.run_peer(job, peer)
        except Failure as failure:
            report.notes.append(f"Skipped {peer.name} on `{job.name}`: {failure}.")
            continue
        faults = differences(ours.facts, theirs.facts)
        name = f"{peer.name} ({peer.note})" if peer.note else peer.name
        own_ratio = theirs.whole / ours.whole
        cells = [name, seconds(theirs.whole), f"{own_ratio:.3g}×", f"{theirs.whole / stage:.3g}×"]
        answer = f"differs: {'; '.join(faults)}" if faults else "the same"
        report.tables[1].append([job.name, *cells, f"{theirs.peak_mb:.0f} MB", answer])
        if own_ratio < 1 and not faults:
            report.ahead.append(f"{name} on `{job.name}`")
        if peer == job.peers[0]:
            ratio = None if faults else own_ratio
            against = cells
            report.wrong |= bool(faults)
        right |= not faults

    missed = ["speed"] if ratio is not None and ratio < job.target else []
    missed += ["memory"] if ours.peak_mb > job.memory_mb * max(1, bench.scale) else []
    verdict = f"missed: {', '.join(missed)}" if missed else "met"
    if ratio is None:
        verdict = "ANSWERS DIFFER" if against[1] else "no ratio" if right else "not checked"
    else:
        report.bars.append(Bar(job.name, job.peers[0].name, ratio))
    report.missed |= verdict != "met"
    memory = f"{ours.peak_mb:.0f} of {job.memory_mb * max(1, bench.scale):.0f} MB"
    name, their_time, whole_ratio, stage_ratio = against
    whole = [seconds(ours.whole), name, their_time, whole_ratio, f"{job.target:g}×"]
    report.tables[0].append([job.name, *whole, seconds(stage), stage_ratio, memory, verdict])


def beside_peers(bench: Bench, jobs: list[Job]) -> Report:
    targets = "Job|Whole command|Peer|Its time|Ratio|Target|Stage|Stage ratio|Peak memory|Verdict"
    peers = "Job|Peer|Its time|Ratio|Stage ratio|Its peak memory|Its answer"
    report = Report([[targets.split("|")], [peers.split("|")]])
    for job in jobs:
        if (ours := measure(bench, job, report)) is None:
            continue
        if job.peers:
            compare(bench, job, ours, report)
        else:
            report.notes.append(
                f"`topoblas {job.command}`: cells {ours.facts['cells']}, Betti numbers "
                f"{ours.facts['betti']}, {seconds(ours.time(('homology',)))} for homology and "
                f"{seconds(ours.whole)} in all, {ours.peak_mb:.0f} MB."
            )
        if job.name == "tets":
            floor = bench.run_peer(job, FLOOR).whole
            report.notes.append(
                f"Merely writing the output of `tets` to fresh memory takes {seconds(floor)}. "
                f"The build takes {ours.time(job.stages) / floor:.1f} times that."
            )
        if job.name == "bone" and ours.copying:
            report.notes.append(
                f"Copying the file that `bone` writes takes {seconds(ours.copying)}. "
                f"Writing it takes {ours.time(('write',)) / ours.copying:.1f} times that."
            )
    if report.ahead:
        report.notes.append(f"A peer is ahead of the whole command: {'; '.join(report.ahead)}.")
    return report


def size_of(job: Job, result: Measurement, scale: float) -> int:
    """The cells of the result or, where an awkward shape collapses, the items of the input."""
    if job in AWKWARD:
        return max(result.facts["total"], sizes.awkward(scale))
    return result.facts.get("total") or result.facts["boundary_facets"]


def growth(benches: list[Bench], jobs: list[Job]) -> Report:
    heading = (
        "Job|Cells|Whole command|Peak memory|Growth of time per cell|Of the stage|Of memory|Verdict"
    )
    report = Report([[heading.split("|")]])
    for job in jobs:
        small, large = (measure(bench, job, report) for bench in benches)
        if small is None or large is None:
            continue
        cells = [size_of(job, small, benches[0].scale), size_of(job, large, benches[1].scale)]
        times = [small.whole, large.whole]
        slower = times[1] / times[0] * cells[0] / cells[1]
        stage = large.time(job.stages) / small.time(job.stages) * cells[0] / cells[1]
        larger = large.peak_mb / small.peak_mb * cells[0] / cells[1]
        missed = ["time"] * (slower > TIME_GROWTH) + ["stage"] * (stage > TIME_GROWTH)
        missed += ["memory"] * (larger > MEMORY_GROWTH)
        report.missed |= bool(missed)
        report.tables[0].append(
            [
                job.name,
                f"{cells[0]:,} → {cells[1]:,}",
                " → ".join(map(seconds, times)),
                f"{small.peak_mb:.0f} → {large.peak_mb:.0f} MB",
                f"{slower:.2f}×",
                f"{stage:.2f}×",
                f"{larger:.2f}×",
                f"missed: {', '.join(missed)}" if missed else "met",
            ]
        )
    report.notes.append(
        f"At {GROWTH} times the input, a cell should take at most {TIME_GROWTH} times the time and "
        f"{MEMORY_GROWTH} times the memory."
    )
    return report


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    groups = (JOBS, LINEAR, AWKWARD, EXTRA)
    usual, linear, awkward, extra = ([job.name for job in jobs] for jobs in groups)
    choices = (
        f"{', '.join(usual)}; with --growth, those up to {linear[-1]} and {', '.join(awkward)}; "
        f"and only when named, {', '.join(extra)}"
    )
    add("jobs", nargs="*", metavar="JOB", help=choices)
    add("--scale", type=float, default=1, help="the size of the inputs; the targets are set at 1")
    add("--runs", type=int, default=3, help="how many runs to take the least time of (default 3)")
    add("--growth", action="store_true", help=f"topoblas alone, at the scale and {GROWTH} times it")
    add("--first-peer", action="store_true", help="only the peer that each target is set against")
    add("--env", type=Path, help="a virtual environment with the peers; nothing is installed")
    add("--data", type=Path, help="the folder of inputs at this scale; missing ones are generated")
    add("--binary", type=Path, help="the topoblas program; nothing is built")
    add("--markdown", type=Path, metavar="FILE", help="also write the tables to this file")
    add("--svg", type=Path, metavar="FILE", help="write a chart of the ratios to this file")
    add("--strict", action="store_true", help="also end with status 1 unless every target is met")
    arguments = parser.parse_args()
    default = linear + awkward if arguments.growth else usual
    allowed = default + extra
    if unknown := [name for name in arguments.jobs if name not in allowed]:
        parser.error(f"there is no job {unknown[0]} in this mode; choose from {', '.join(allowed)}")
    if not 0 < arguments.scale < float("inf") or arguments.runs < 1:
        parser.error("--scale and --runs must be positive")
    if arguments.growth and arguments.svg:
        parser.error("--growth has no chart")
    arguments.jobs = arguments.jobs or default
    return arguments


def main() -> int:
    arguments = parse_arguments()
    topoblas = (arguments.binary or build_topoblas()).absolute()
    if arguments.env:
        python = arguments.env.absolute() / "bin" / "python"
    else:
        python = install_peers(HOME / "env", peers=not arguments.growth)

    def bench(scale: float, data: Path | None) -> Bench:
        return Bench(topoblas, python, data or HOME / f"scale-{scale:g}", scale, arguments.runs)

    jobs = [job for job in JOBS + AWKWARD + EXTRA if job.name in arguments.jobs]
    if arguments.first_peer:
        jobs = [replace(job, peers=job.peers[:1]) for job in jobs]
    first = bench(arguments.scale, arguments.data)
    if arguments.growth:
        larger = arguments.scale * GROWTH
        second = bench(larger, arguments.data and arguments.data / f"scale-{larger:g}")
        report = growth([first, second], jobs)
    else:
        report = beside_peers(first, jobs)
    versions = {run.facts["graphblas"] for run in first.own.values() if "graphblas" in run.facts}
    report.notes.append(
        f"Scale {arguments.scale:g}, least time of {arguments.runs}, "
        f"GraphBLAS {', '.join(versions) or 'unknown'}, on {hardware()}."
    )

    print(report.markdown(), end="")
    if arguments.markdown:
        arguments.markdown.write_text(report.markdown(), encoding="utf-8")
    if arguments.svg:
        arguments.svg.write_text(report.svg(), encoding="utf-8")
    return int(report.wrong or (arguments.strict and report.missed))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, Failure, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
