"""Setting up topoblas, the peers and the inputs, and running each in a process of its own."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import answers
from jobs import Facts, Job, Peer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
HOME = ROOT / "target" / "peers"
ESSENTIAL = ["numpy", "scipy"]
OPTIONAL = ["python-graphblas", "gudhi", "vtk", "scikit-image", "libigl", "manifold3d", "trimesh"]
OPTIONAL += ["scikit-learn", "pyflagser", "cripser", "ripser", "giotto-ph"]
# DOLFINx and PETSc come from the system's packages, so they are also sought under its Python.
SYSTEM_PYTHON = Path("/usr/bin/python3")
SYSTEM_PEERS = {"DOLFINx", "PETSc"}
# How closely the facts that are not whole numbers must agree. Some peers keep single precision.
TOLERANCES = {"volume": 1e-9, "lifetimes": 1e-5, "energy": 1e-5, "eigenvalues": 1e-5}


class Failure(Exception):
    """A measurement could not be made, for the reason given."""


@dataclass(frozen=True)
class Measurement:
    whole: float
    """The seconds from start to exit of topoblas, or those of a peer's computation."""
    peak_mb: float
    """In units of 2^20 bytes, as the limits are."""
    facts: Facts
    stages: dict[str, float] = field(default_factory=dict)
    copying: float | None = None
    """The seconds that it takes to copy the file that was written."""

    def time(self, stages: tuple[str, ...]) -> float:
        """The seconds of these stages, or of the whole if it had none of them."""
        return sum(self.stages.get(stage, 0) for stage in stages) or self.whole


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def build_topoblas() -> Path:
    """Builds the program with the embedded GraphBLAS, which the targets are set for."""
    command = "cargo build --release --features bundled --message-format json-render-diagnostics"
    built = subprocess.run(command.split(), cwd=ROOT, stdout=subprocess.PIPE, check=True)
    programs = [json.loads(line).get("executable") for line in built.stdout.splitlines()]
    return Path(next(filter(None, programs)))


def install_peers(environment: Path, peers: bool) -> Path:
    """Makes a virtual environment, and gives its Python. A peer that fails is left out."""
    python = environment / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    install: list[str | Path] = [
        python,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--only-binary",
        ":all:",
    ]
    say(f"installing into {environment}")
    subprocess.run([*install, *ESSENTIAL], check=True)
    for package in OPTIONAL if peers else []:
        if subprocess.run([*install, package], check=False).returncode:
            say(f"could not install {package}")
    return python


def execute(command: list[str | Path]) -> Measurement:
    """Runs a command. The facts are the JSON object that it prints last."""
    # These two pin OpenBLAS to slow kernels.
    pinned = {"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"}
    variables = {name: value for name, value in os.environ.items() if name not in pinned}
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=out, stderr=errors, env=variables) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        whole = time.perf_counter() - start
        stream = errors if process.returncode else out
        stream.seek(0)
        lines = stream.read().decode(errors="replace").splitlines()
    reports = [line for line in lines if line.startswith("{")]
    if process.returncode or not reports:
        raise Failure(f"status {process.returncode}: {lines[-1] if lines else 'no message'}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Measurement(whole, usage.ru_maxrss * unit / 2**20, json.loads(reports[-1]))


def with_consequences(facts: Facts) -> Facts:
    """Adds what the report implies, in the terms of peers that find less."""
    implied: Facts = {}
    if cells := facts.get("cells"):
        incidences = [size * count for size, count in enumerate(cells[2:], start=3)]
        implied |= {"total": sum(cells), "vertices": cells[0], "incidences": incidences}
    if betti := facts.get("betti_z2") or facts.get("betti"):
        implied["low_betti"] = answers.low_betti(betti)
    if diagram := facts.pop("diagram", None):
        lives = [
            [math.inf if end is None else end - start for start, end in row] for row in diagram
        ]
        implied |= answers.summary_of_lives(lives)
    return implied | facts


def is_close(ours: Any, theirs: Any, tolerance: float) -> bool:
    """Of numbers, and of lists and dictionaries of them."""
    if isinstance(theirs, dict):
        return all(is_close(ours.get(key, math.nan), theirs[key], tolerance) for key in theirs)
    if isinstance(theirs, list):
        pairs = zip(ours, theirs, strict=False)
        return len(ours) == len(theirs) and all(is_close(a, b, tolerance) for a, b in pairs)
    return math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=1e-10)


def differences(ours: Facts, theirs: Facts) -> list[str]:
    """Where `ours` lacks or contradicts a fact of `theirs`."""

    def agrees(key: str) -> bool:
        if key in TOLERANCES and key in ours:
            return is_close(ours[key], theirs[key], TOLERANCES[key])
        return ours.get(key) == theirs[key]

    return [f"{key} {theirs[key]}, against {ours.get(key)}" for key in theirs if not agrees(key)]


def time_to_copy(path: Path) -> float:
    """By plain reads and writes, since some file systems copy a file without touching its bytes."""
    start = time.perf_counter()
    with path.open("rb") as source, path.with_suffix(".copy").open("wb") as copy:
        shutil.copyfileobj(source, copy, 1 << 20)
    return time.perf_counter() - start


@dataclass
class Bench:
    """Measures on the inputs of one scale. Jobs that share a command or a peer share its runs."""

    topoblas: Path
    python: Path
    data: Path
    scale: float
    runs: int
    own: dict[str, Measurement] = field(default_factory=dict)
    others: dict[tuple[str, ...], Measurement] = field(default_factory=dict)

    def inputs(self, job: Job) -> list[Path]:
        """The job's files, which are generated if they are missing."""
        missing = [name for name in job.inputs if not (self.data / name).exists()]
        if missing:
            say(f"generating {', '.join(missing)} at scale {self.scale:g}")
            generator = HERE / "inputs.py"
            subprocess.run(
                [self.python, generator, self.data, str(self.scale), *missing], check=True
            )
        return [self.data / name for name in job.inputs]

    def run_topoblas(self, job: Job) -> Measurement:
        """The fastest run, with the greatest peak memory of all."""
        if job.command not in self.own:
            paths = dict(zip(job.inputs, self.inputs(job), strict=True))
            say(f"{job.name}: topoblas")
            runs = [self.run_once(job.command.split(), paths) for _ in range(self.runs)]
            self.own[job.command] = replace(
                min(runs, key=lambda run: run.whole),
                peak_mb=max(run.peak_mb for run in runs),
                copying=min((run.copying for run in runs if run.copying), default=None),
            )
        return self.own[job.command]

    def run_once(self, words: list[str], inputs: dict[str, Path]) -> Measurement:
        """Any output is a new file in a temporary folder."""
        with tempfile.TemporaryDirectory() as scratch:
            output = Path(scratch) / words[-1] if "-o" in words else None
            paths = inputs | ({words[-1]: output} if output else {})
            run = execute([self.topoblas, *(paths.get(word, word) for word in words), "--json"])
            copying = time_to_copy(output) if output else None
        stages = run.facts.pop("seconds")
        return replace(run, facts=with_consequences(run.facts), stages=stages, copying=copying)

    def run_peer(self, job: Job, peer: Peer) -> Measurement:
        key = (peer.driver, *job.inputs)
        if key not in self.others:
            say(f"{job.name}: {peer.name}")
            arguments: list[str | Path] = [HERE / "drivers.py", peer.driver, str(self.runs)]
            arguments += self.inputs(job)
            run = execute([self.python, *arguments])
            if "missing" in run.facts and peer.name in SYSTEM_PEERS and self.system_has_numpy():
                run = execute([SYSTEM_PYTHON, *arguments])
            if "missing" in run.facts:
                raise Failure(f"the module {run.facts['missing']} is not installed")
            self.others[key] = Measurement(run.facts["seconds"], run.peak_mb, run.facts["facts"])
        return self.others[key]

    @staticmethod
    def system_has_numpy() -> bool:
        probe = [str(SYSTEM_PYTHON), "-c", "import numpy"]
        return SYSTEM_PYTHON.exists() and not subprocess.call(probe, stderr=subprocess.DEVNULL)
