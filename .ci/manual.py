#!/usr/bin/env python3
"""Runs the commands in the manual, compares their output with what it shows, and checks its links.

Each page runs in a new folder that holds only `samples/`. CONTRIBUTING.md has the conventions.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^```(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LANGUAGES = {"sh", "console", "rust", "rust,no_run", "pycon", "json", "toml", "text"}
# Commands that install, build, test or benchmark. They need the checkout, and minutes.
TOOLING = re.compile(r"(\w+=\S+ )*(cargo|pip|python3?|pytest|maturin|sudo|hyperfine|\.ci/\S+)( |$)")
# What `topoblas compare` measures, which differs from run to run.
TIMES = re.compile(r" +[\d.]+ ms +[\d.]+ ms +(?:neither|\w+ [\d.]+×) +")
# Ranks use shared memory and loopback only, and may outnumber the cores.
MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


@dataclass
class Shell:
    """Runs commands in one folder, with the program on the path as `topoblas`."""

    folder: Path
    program: Path
    has_mpi: bool

    @classmethod
    def new(cls, folder: Path, program: Path) -> "Shell":
        shutil.copytree(ROOT / "samples", folder / "samples")
        (folder / ".bin").mkdir()
        (folder / ".bin/topoblas").symlink_to(program)
        shell = cls(folder, program, has_mpi=False)
        # The message of a build without MPI. One with it goes on to miss the file.
        shell.has_mpi = "--features mpi" not in shell.run("topoblas info none --distributed").stdout
        return shell

    def run(self, command: str) -> subprocess.CompletedProcess[str]:
        command = re.sub(r"^cargo run (?:--\w+ )*-- ", "topoblas ", command)
        command = re.sub(r"^cargo run (?:--\w+ )*--example ", f"'{self.program.parent}'/examples/", command)
        path = f"{self.folder / '.bin'}{os.pathsep}{os.environ['PATH']}"
        return subprocess.run(
            ["bash", "-o", "pipefail", "-ec", command],
            cwd=self.folder,
            env={**os.environ, **MPI, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
            check=False,
        )

    def leaves_out(self, command: str) -> bool:
        if command.startswith("mpirun") and not self.has_mpi:
            print(f"Left out, as the program lacks the feature mpi: {command}")
            return True
        return False


def matches(shown: str, printed: str) -> bool:
    """`...` stands for any text within a line, and alone on its line for any lines."""
    lines = [
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in TIMES.sub(" ", shown).splitlines()
    ]
    return re.fullmatch("".join(lines), TIMES.sub(" ", printed)) is not None


def missing_targets(command: str) -> list[str]:
    """The scripts, examples, benchmarks and tests that a tooling command names in vain."""
    scripts = re.findall(r"(?<!\S)(?:benches|\.ci)/[\w./]+", command)
    folders = {"example": "examples", "bench": "benches", "test": "tests"}
    targets = [f"{folders[kind]}/{name}" for kind, name in re.findall(r"--(example|bench|test) (\w+)", command)]
    return [name for name in scripts + targets if not (ROOT / name).exists() and not (ROOT / f"{name}.rs").exists()]


def check_sh(block: str, shell: Shell) -> list[str]:
    faults = []
    for command in filter(None, block.replace("\\\n", "").splitlines()):
        if TOOLING.match(command):
            faults += [f"`{command}` names {name}, which does not exist" for name in missing_targets(command)]
        elif not shell.leaves_out(command) and (result := shell.run(command)).returncode:
            faults.append(f"`{command}` ended with status {result.returncode}:\n{result.stdout}")
    return faults


def check_console(block: str, shell: Shell) -> tuple[list[str], str]:
    """The faults, and the block with today's output."""
    faults = []
    before, *sessions = re.split(r"^\$ ((?:.*\\\n)*.*)\n", block, flags=re.MULTILINE)
    if before:
        faults.append(f"a console block must start with `$ `:\n{before}")
    current = before
    for command, shown in zip(sessions[::2], sessions[1::2], strict=True):
        if not shell.leaves_out(command):
            result = shell.run(command)
            printed = "".join(f"{line.rstrip()}\n" for line in result.stdout.splitlines())
            if bool(result.returncode) != ("error: " in shown) or not matches(shown, printed):
                faults.append(f"`{command}` ended with status {result.returncode}, and printed:\n{printed}")
                shown = printed
        current += f"$ {command}\n{shown}"
    return faults, current


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_links(page: Path, text: str) -> list[str]:
    faults = []
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", text))
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            faults.append(f"the link to {link} leads nowhere")
    return faults


def check_page(page: Path, shell: Shell, update: bool) -> list[str]:
    text = page.read_text("utf-8")
    faults = check_links(page, text)
    if "```rust" in text and f'"../{page.relative_to(ROOT)}"' not in (ROOT / "src/manual.rs").read_text("utf-8"):
        faults.append("its Rust code is not tested: add the page to src/manual.rs")

    def check_block(match: re.Match[str]) -> str:
        language, block = match.groups()
        if language not in LANGUAGES:
            faults.append(f"a block is marked `{language}`, and not as one of {', '.join(sorted(LANGUAGES))}")
        elif language == "sh":
            faults.extend(check_sh(block, shell))
        elif language == "console":
            found, block = check_console(block, shell)
            faults.extend(found)
        return f"```{language}\n{block}```"

    current = BLOCK.sub(check_block, text)
    if update and current != text:
        page.write_text(current, "utf-8")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built program, with `examples/` beside it")
    parser.add_argument("pages", type=Path, nargs="*", help="default: all")
    parser.add_argument("--update", action="store_true", help="write the output that differs into the pages")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave what each page wrote in DIR/PAGE")
    arguments = parser.parse_intermixed_args()
    pages = arguments.pages or [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
    count = 0
    with tempfile.TemporaryDirectory() as scratch:
        for page in map(Path.resolve, pages):
            folder = (arguments.keep or Path(scratch)).resolve() / page.relative_to(ROOT).with_suffix("")
            for fault in check_page(page, Shell.new(folder, arguments.program.resolve()), arguments.update):
                print(f"{page.relative_to(ROOT)}: {fault}", file=sys.stderr)
                count += 1
    if count:
        sys.exit(f"Faults in the manual: {count}")


if __name__ == "__main__":
    main()
