"""The sizes of the inputs whose answers follow from a formula."""


def cubes(scale: float) -> int:
    """The cubes along each side of the tetrahedral grid."""
    return max(1, round(60 * scale ** (1 / 3)))


def soup(scale: float) -> tuple[int, int]:
    """The vertices along and round the torus that is torn into triangles."""
    return max(3, round(1600 * scale**0.5)), max(3, round(625 * scale**0.5))


def awkward(scale: float) -> int:
    """The corners, triangles, edges or components of an awkward shape."""
    return max(4, round(100_000 * scale))


def cone(scale: float) -> int:
    """The sides of the cone whose tip is cut off."""
    return max(3, awkward(scale) // 8)


SLATS = [f"slat_{number}.off" for number in range(48)]

CLOUDS = {"sphere_3_192": (2, float("inf")), "o3_1024": (3, 1.8), "o3_4096": (3, 1.4)}
"""The highest dimension and the longest edge for each cloud of the Ripser benchmark."""
