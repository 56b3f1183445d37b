#!/usr/bin/env python3
"""The last release writes its samples in every format, and today's program must read the same.

Usage: released_files.py OLD_PROGRAM NEW_PROGRAM SAMPLES
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

EXTENSIONS = ["json", "obj", "off", "ply", "stl", "vtk", "vtu", "msh"]
ENCODINGS = [[], ["--ascii"], ["--binary"]]
VARYING = {"seconds", "graphblas"}


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def reading(program: str, file: Path) -> dict[str, Any]:
    """The report on a file, and its points, matrices and labels."""
    whole = file.with_name("whole.json")
    report = run(program, "info", file, "--json")
    converted = run(program, "convert", file, "-o", whole)
    if report.returncode or converted.returncode:
        sys.exit(f"{program} cannot open {file.name}: {report.stderr}{converted.stderr}")
    return {"report": json.loads(report.stdout), "model": json.loads(whole.read_text())}


def holds(new: Any, old: Any) -> bool:
    """Whether today's JSON has all of the old. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and holds(new[key], old[key]) for key in old.keys() - VARYING)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(holds, new, old))
    return bool(new == old)


def main() -> None:
    old, new, samples = sys.argv[1:]
    count = 0
    with tempfile.TemporaryDirectory() as folder:
        for sample in sorted(path for path in Path(samples).iterdir() if path.is_file()):
            for extension in EXTENSIONS:
                file = Path(folder, f"{sample.stem}.{extension}")
                for command in ["convert", "boundary"]:
                    for encoding in ENCODINGS:
                        # Not every format holds every sample.
                        if run(old, command, sample, "-o", file, *encoding).returncode != 0:
                            continue
                        if not holds(reading(new, file), reading(old, file)):
                            sys.exit(f"{command} {file.name} {encoding} is read differently")
                        count += 1
    if count == 0:
        sys.exit("the release wrote no file")
    print(f"{count} files of the release open the same")


if __name__ == "__main__":
    main()
