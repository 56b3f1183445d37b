"""Setting up topoblas, the peers and the inputs, and running each in a process of its own."""

import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from jobs import Facts, Job, Peer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
HOME = ROOT / "target" / "peers"
ESSENTIAL = ["numpy", "scipy"]
OPTIONAL = ["python-graphblas", "gudhi", "vtk", "scikit-image", "libigl", "manifold3d", "trimesh"]
# DOLFINx and PETSc come from the system's packages, so they are also sought under its Python.
SYSTEM_PYTHON = Path("/usr/bin/python3")
SYSTEM_PEERS = {"DOLFINx", "PETSc"}


class Failure(Exception):
    """A measurement could not be made, for the reason given."""


@dataclass(frozen=True)
class Measurement:
    seconds: dict[str, float]
    """By stage."""
    peak_mb: float
    facts: Facts

    def time(self, stages: tuple[str, ...] = ()) -> float:
        return sum(self.seconds.get(stage, 0) for stage in stages or self.seconds)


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


def execute(command: list[str | Path]) -> tuple[Facts, float]:
    """The JSON object that a command prints last, and its peak memory in MB."""
    # These two pin OpenBLAS to slow kernels.
    pinned = {"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"}
    variables = {name: value for name, value in os.environ.items() if name not in pinned}
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        with subprocess.Popen(command, stdout=out, stderr=errors, env=variables) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        stream = errors if process.returncode else out
        stream.seek(0)
        lines = stream.read().decode(errors="replace").splitlines()
    reports = [line for line in lines if line.startswith("{")]
    if process.returncode or not reports:
        raise Failure(f"status {process.returncode}: {lines[-1] if lines else 'no message'}")
    unit = 1 if sys.platform == "darwin" else 1024
    return json.loads(reports[-1]), usage.ru_maxrss * unit / 1e6


def with_consequences(facts: Facts) -> Facts:
    """Adds what the numbers of cells imply, in the terms of peers that find less."""
    cells = facts.get("cells")
    if cells is None:
        return facts
    incidences = [size * count for size, count in enumerate(cells[2:], start=3)]
    return {"total": sum(cells), "vertices": cells[0], "incidences": incidences, **facts}


def differences(ours: Facts, theirs: Facts) -> list[str]:
    """Where `ours` lacks or contradicts a fact of `theirs`."""

    def agrees(key: str) -> bool:
        if key == "volume" and key in ours:
            return math.isclose(ours[key], theirs[key], rel_tol=1e-9)
        return ours.get(key) == theirs[key]

    return [f"{key} {theirs[key]}, against {ours.get(key)}" for key in theirs if not agrees(key)]


@dataclass
class Bench:
    """Measures on the inputs of one scale. Jobs that share a command or a peer share its runs."""

    topoblas: Path
    python: Path
    data: Path
    scale: float
    runs: int
    own: dict[str, list[Measurement]] = field(default_factory=dict)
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
            with tempfile.TemporaryDirectory() as scratch:
                words = job.command.split()
                if "-o" in words:
                    paths[words[-1]] = Path(scratch) / words[-1]
                command = [self.topoblas, *(paths.get(word, word) for word in words), "--json"]
                reports = [execute(command) for _ in range(self.runs)]
            peak = max(peak for _, peak in reports)
            self.own[job.command] = [
                Measurement(report.pop("seconds"), peak, with_consequences(report))
                for report, _ in reports
            ]
        return min(self.own[job.command], key=lambda run: run.time(job.stages))

    def run_peer(self, job: Job, peer: Peer) -> Measurement:
        key = (peer.driver, *job.inputs)
        if key not in self.others:
            say(f"{job.name}: {peer.name}")
            arguments: list[str | Path] = [HERE / "drivers.py", peer.driver, str(self.runs)]
            arguments += self.inputs(job)
            report, peak = execute([self.python, *arguments])
            if "missing" in report and peer.name in SYSTEM_PEERS and self.system_has_numpy():
                report, peak = execute([SYSTEM_PYTHON, *arguments])
            if "missing" in report:
                raise Failure(f"the module {report['missing']} is not installed")
            self.others[key] = Measurement({"job": report["seconds"]}, peak, report["facts"])
        return self.others[key]

    @staticmethod
    def system_has_numpy() -> bool:
        probe = [str(SYSTEM_PYTHON), "-c", "import numpy"]
        return SYSTEM_PYTHON.exists() and not subprocess.call(probe, stderr=subprocess.DEVNULL)
