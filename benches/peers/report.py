"""The results as text, as Markdown and as a chart."""

import math
import os
import platform
import re
from dataclasses import dataclass, field
from html import escape
from pathlib import Path


@dataclass(frozen=True)
class Bar:
    """How many times as fast as a peer topoblas is at a job."""

    job: str
    peer: str
    ratio: float


@dataclass
class Report:
    """Tables, each a heading row and more rows, and the sentences that follow them."""

    tables: list[list[list[str]]]
    notes: list[str] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    ahead: list[str] = field(default_factory=list)
    """Where a peer gives the same answer in less time than the whole command."""
    wrong: bool = False
    """Whether topoblas failed, or gave a wrong answer."""
    missed: bool = False

    def markdown(self) -> str:
        """Padded, so that it also reads well in a terminal."""
        blocks = []
        for rows in (table for table in self.tables if len(table) > 1):
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            ruled = [rows[0], ["-" * width for width in widths], *rows[1:]]
            lines = [" | ".join(map(str.ljust, row, widths)) for row in ruled]
            blocks.append("\n".join(f"| {line} |" for line in lines))
        return "\n\n".join([*blocks, "\n".join(f"- {note}" for note in self.notes)]) + "\n"

    def svg(self) -> str:
        """A bar for each job on a logarithmic axis."""
        left, span, top, pitch = 230, 440, 56, 26
        values = [bar.ratio for bar in self.bars]
        low = math.floor(math.log2(min([1, *values])))
        high = math.ceil(math.log2(max([2, *values])))
        bottom = top + pitch * len(self.bars)

        def x(ratio: float) -> float:
            return round(left + span * (math.log2(ratio) - low) / (high - low), 1)

        def text(at: float, y: float, words: str, anchor: str = "start") -> str:
            return f'<text x="{at}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

        parts = ['<rect width="100%" height="100%" fill="white"/>']
        parts.append(
            text(left, 22, "Speed of the whole command over its peer")
        )
        for ratio in (2.0**power for power in range(low, high + 1)):
            parts.append(f'<path d="M{x(ratio)} {top - 6}V{bottom}" stroke="#d8dde3"/>')
            parts.append(text(x(ratio), top - 12, f"{ratio:.3g}×", "middle"))
        for row, bar in enumerate(self.bars):
            y, colour = top + pitch * row, "#2f6fb3" if bar.ratio >= 1 else "#d9822b"
            parts += [
                text(left - 10, y + 15, f"{bar.job}, against {bar.peer}", "end"),
                f'<path d="M{x(1)} {y + 11}H{x(bar.ratio)}" stroke="{colour}" stroke-width="16"/>',
                text(x(max(bar.ratio, 1)) + 8, y + 15, f"{bar.ratio:.1f}×"),
            ]
        frame = f'width="{left + span + 70}" height="{bottom + 10}"'
        style = 'font-family="sans-serif" font-size="13" fill="#1b1f24"'
        body = "\n".join(parts)
        return f'<svg xmlns="http://www.w3.org/2000/svg" {frame} {style}>\n{body}\n</svg>\n'


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text() if details.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"


def seconds(time: float) -> str:
    return f"{time:.3g} s" if time < 100 else f"{time:.0f} s"
