"""Keywords, as the options that the extension takes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np

from ._arrays import whole, whole_or_none

__all__ = ["ReadOptions"]

AnyPath = str | os.PathLike[str]
Star = Literal["combinatorial", "barycentric", "circumcentric"]
Merge = Literal["mean", "first", "sum", "least", "greatest"]
Plane = tuple[Sequence[float], float]


class ReadOptions(TypedDict, total=False):
    """The options that the commands share, as keywords: `--weld 1e-6` is `weld=1e-6`."""

    format: str
    region: str | int | Sequence[str | int]
    weld: float
    merge: Merge
    cliques: int
    directed: bool
    max_cells: int
    max_unpacked: int
    columns: Sequence[str | int]
    delimiter: str
    header: bool
    comments: str
    decimal: Literal[".", ","]
    bipartite: bool
    numeric_ids: bool
    threshold: float
    range: tuple[float, float]
    label: int | Sequence[int]
    channel: int
    time: int
    series: int
    smooth: int
    spacing: float | Sequence[float]
    shape: Sequence[int]
    type: str
    big_endian: bool
    header_bytes: int


_SWITCHES = {"directed", "numeric_ids", "big_endian"}
_TWO_WAY_SWITCHES = {"header", "bipartite"}


def listed(value: object) -> list[Any]:
    """One value or several, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def arguments(options: Mapping[str, object]) -> list[str]:
    """The options as the command line spells them, so that both have one parser."""
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if name not in ReadOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is None:
            continue
        if name in _SWITCHES:
            words += [f"--{flag}"] if value else []
        elif name in _TWO_WAY_SWITCHES:
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name == "region":
            words += [f"--region={each}" for each in listed(value)]
        else:
            words.append(f"--{flag}={','.join(map(_spelled, listed(value)))}")
    return words


def _spelled(value: object) -> str:
    # A float32 prints with too few digits to give the same threshold.
    return repr(float(value)) if isinstance(value, np.floating) else str(value)


def output(
    path: AnyPath,
    format: str | None = None,
    binary: bool | None = None,
    triangulate: bool | None = None,
) -> dict[str, Any]:
    return {"path": os.fspath(path), "format": format, "binary": binary, "triangulate": triangulate}


def solver(star: Star, tolerance: float | None, max_iterations: int | None) -> dict[str, Any]:
    if tolerance is not None and not 0 < tolerance < 1:
        raise ValueError(f"the tolerance must lie between 0 and 1, not {tolerance}")
    limit = whole_or_none("max_iterations", max_iterations)
    return {"star": star, "tolerance": tolerance, "max_iterations": limit}


def thresholds(
    max_dimension: int | None,
    max_value: float | None,
    modulo: int,
    superlevel: bool,
    max_cells: int | None,
) -> dict[str, Any]:
    return {
        "max_dimension": whole_or_none("max_dimension", max_dimension),
        "max_value": max_value,
        "max_cells": whole_or_none("max_cells", max_cells),
        "modulo": whole("modulo", modulo),
        "superlevel": bool(superlevel),
    }


def modelling(
    cut: Iterable[Plane] = (),
    section: Plane | None = None,
    triangles: bool | None = None,
    split: bool = False,
    atoms: bool = False,
    sources: bool = False,
    fill_holes: bool = False,
) -> dict[str, Any]:
    return {
        "cuts": [_plane(*plane) for plane in cut],
        "section": None if section is None else _plane(*section),
        "triangles": triangles,
        "split": split,
        "atoms": atoms,
        "sources": sources,
        "fill_holes": fill_holes,
    }


def _plane(normal: Sequence[float], offset: float) -> tuple[list[float], float]:
    if len(normal) != 3:
        raise ValueError(f"the normal of a plane has 3 coordinates, not {len(normal)}")
    return [float(x) for x in normal], float(offset)
