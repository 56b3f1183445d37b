from pathlib import Path

import pytest

import topoblas

SAMPLES = Path(__file__).parents[2] / "samples"

# The six-vertex projective plane.
PROJECTIVE_PLANE = [
    [0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 5, 1],
    [1, 2, 4], [2, 3, 5], [3, 4, 1], [4, 5, 2], [5, 1, 3],
]  # fmt: skip


@pytest.fixture
def samples():
    return SAMPLES


@pytest.fixture
def projective_plane():
    return topoblas.Complex.from_simplices(PROJECTIVE_PLANE)
