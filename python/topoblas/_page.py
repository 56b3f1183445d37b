"""The interactive page, in a notebook or in a file."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from pathlib import Path

from ._options import AnyPath

__all__ = ["Page"]


@dataclass(frozen=True)
class Page:
    """A self-contained interactive page, which a notebook shows in place."""

    html: str = field(repr=False)

    def write(self, path: AnyPath) -> None:
        """Writes the page, for any browser to open."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.html)}" sandbox="allow-scripts allow-downloads" '
            'style="width: 100%; height: 560px; border: 0"></iframe>'
        )
