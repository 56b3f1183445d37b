"""An array as an image, and the voxels of it that are solid."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._options import listed


def image_array(image: ArrayLike) -> NDArray[Any]:
    array = _arrays.numeric("the image", image)
    if array.ndim not in (2, 3):
        raise ValueError(f"an image has 2 or 3 axes, but this has the shape {array.shape}")
    return array


def voxels(array: NDArray[Any], spacing: float | Sequence[float]) -> _native.Voxels:
    """The axes are (z, y, x), as in a .npy file, and the spacing is (x, y, z)."""
    sizes = [float(size) for size in listed(spacing)]
    if len(sizes) not in (1, array.ndim) or not all(0 < size < math.inf for size in sizes):
        raise ValueError(f"spacing must be one positive size, or {array.ndim}, not {spacing}")
    sizes = sizes * 3 if len(sizes) == 1 else [*sizes, 1.0][:3]
    return _native.Voxels(_arrays.stored(array), list(array.shape[::-1]), sizes)


def selection(
    array: NDArray[Any],
    threshold: float | None,
    range: tuple[float, float] | None,
    label: int | Sequence[int] | None,
) -> dict[str, Any]:
    given = [option for option in (threshold, range, label) if option is not None]
    if not given and array.dtype == np.bool_:
        threshold = 1
    elif len(given) != 1:
        raise ValueError("give one of threshold, range and label, or an array of booleans")
    if label is not None:
        labels = [operator.index(each) for each in listed(label)]
        if any(abs(each) >= 2**64 for each in labels):
            raise ValueError("a label has at most 64 bits")
        return {"labels": labels}
    low, high = map(float, listed(range) if threshold is None else [threshold, math.inf])
    if not low <= high:
        raise ValueError(f"no value lies from {low} to {high}")
    return {"low": low, "high": high}
