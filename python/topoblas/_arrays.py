"""What users hold, checked and made into the flat arrays that the extension takes."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Indices = NDArray[np.uintp]
Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
PointArray = tuple[int, Reals]

MOST_CELLS = 2**32 - 2


def whole(name: str, value: object) -> int:
    """A dimension, a count or a prime."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if not 0 <= float(value) < 2.0**63 or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number from 0 to 2^63 - 1, not {value}")
    return int(value) if isinstance(value, numbers.Integral) else int(float(value))


def whole_or_none(name: str, value: object) -> int | None:
    return None if value is None else whole(name, value)


def numeric(name: str, given: ArrayLike) -> NDArray[Any]:
    """An array of booleans, integers or floats."""
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if array.dtype == object and array.ndim > 0:
        # Python's own numbers, or rows of them.
        try:
            array = np.array(array.tolist(), dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(f"{name} must be numbers, in rows of one length") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must be integers or floats, not {array.dtype}")
    return array


def flat(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)


def reals(name: str, given: ArrayLike) -> Reals:
    """One number for each of some cells."""
    array = numeric(name, given)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one axis, but has the shape {array.shape}")
    return flat(array, np.float64)


def spread(name: str, given: ArrayLike, count: int) -> Reals:
    """`count` numbers, or one that stands for them all."""
    array = numeric(name, given)
    values = reals(name, np.full(count, array) if array.ndim == 0 else array)
    if len(values) != count:
        raise ValueError(f"{name} must have {count} numbers or one, but has {len(values)}")
    return values


def stored(array: NDArray[Any]) -> NDArray[Any]:
    """The flat array, in the nearest type that the library stores."""
    dtype = array.dtype.newbyteorder("=")
    if dtype.kind == "b":
        return flat(array, np.uint8)
    if dtype.kind == "f":
        return flat(array, np.float32 if dtype.itemsize <= 4 else np.float64)
    return flat(array, dtype)


def indices(name: str, given: ArrayLike, count: int | None = None) -> tuple[Indices, int]:
    """The flat array, whose numbers are below `count`, and one more than its greatest."""
    array = numeric(name, given)
    if array.dtype.kind == "b":
        raise ValueError(f"{name} must be numbers of cells, not booleans")
    if array.size == 0:
        return np.empty(0, np.uintp), 0
    limit = MOST_CELLS + 1 if count is None else count
    if array.dtype.kind == "f":
        _refuse(name, array, ~np.isfinite(array) | (array != np.floor(array)), "is not whole")
        converted = flat(np.clip(array.astype(np.float64), -1, limit), np.intp)
    else:
        converted = flat(array, np.uintp if array.dtype.kind == "u" else np.intp)
    # Negative numbers become huge, so that one pass finds both faults.
    unsigned = converted.view(np.uintp)
    greatest = int(unsigned.max())
    if greatest >= limit:
        _refuse(name, array, array < 0, "is negative")
        bound = "the limit is 2^32 - 2" if count is None else f"there are {count}, numbered from 0"
        is_large = unsigned.reshape(array.shape) >= limit
        _refuse(name, array, is_large, f"is out of range: {bound}")
    return unsigned, greatest + 1


def _refuse(name: str, array: NDArray[Any], is_wrong: NDArray[np.bool_], fault: str) -> None:
    if is_wrong.any():
        place = np.unravel_index(int(is_wrong.argmax()), array.shape)
        raise ValueError(f"the index {name}[{', '.join(map(str, place))}] = {array[place]} {fault}")


def rows(name: str, given: ArrayLike) -> NDArray[Any]:
    """An array with a row for each cell or point. An empty list has none."""
    array = numeric(name, given)
    if array.shape == (0,):
        return array.reshape(0, 1)
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"{name} must have the shape (n, k) with k > 0, not {array.shape}")
    return array


def ragged(name: str, given: Iterable[Any], count: int | None) -> tuple[Indices, Indices, int]:
    """Rows of any lengths: their `indices`, where each starts, and one more than the greatest."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        array = rows(name, given)
        lengths = np.full(len(array), array.shape[1])
    else:
        listed = list(given)
        try:
            lengths = np.fromiter(map(len, listed), np.intp, len(listed))
        except TypeError:
            raise ValueError(f"{name} must be a list of lists of vertices") from None
        name = f"the concatenated {name}"
        array = numeric(name, list(itertools.chain.from_iterable(listed)))
        if array.ndim != 1:
            raise ValueError(f"{name} must be numbers, not lists")
    items, needed = indices(name, array, count)
    return items, np.concatenate([[0], np.cumsum(lengths)]).astype(np.uintp), needed


def point_array(given: ArrayLike) -> PointArray:
    array = rows("points", given)
    return array.shape[1], flat(array, np.float64)


def count_of(points: PointArray | None) -> int | None:
    return None if points is None else len(points[1]) // points[0]


def sparse_rows(compressed: tuple[tuple[Any, Any, Any], tuple[int, int]]) -> csr_array:
    # Importing this takes longer than many a job.
    from scipy.sparse import csr_array

    matrix = csr_array(compressed[0], shape=compressed[1], copy=False)
    matrix.has_canonical_format = True
    return matrix


def split(items: NDArray[Any], offsets: NDArray[Any]) -> NDArray[Any] | list[NDArray[Any]]:
    """One array if the rows are equally long, or else a list of them."""
    lengths = np.diff(offsets)
    if (lengths == lengths[0]).all():
        return items.reshape(len(lengths), int(lengths[0]))
    return np.split(items, offsets[1:-1])


def given_field(
    name: str, values: ArrayLike, dimension: int, kind: str = "plain"
) -> tuple[str, int, int, NDArray[Any], str]:
    array = numeric(f"the field {name!r}", values)
    if array.ndim == 0:
        raise ValueError(f"the field {name!r} must have a row for each cell")
    return name, dimension, int(np.prod(array.shape[1:])), stored(array), kind
