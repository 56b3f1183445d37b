"""Writes the compressed frames beside it, which hold `picture` of files.rs.

Needs imagecodecs and tifffile.
"""

from pathlib import Path

import imagecodecs
import numpy as np
import tifffile

y, x = np.indices((20, 24))
is_flat = (x + y < 14) | (x > 19)
picture = np.where(is_flat, 900, (37 * x * x + 11 * y**3 + 5 * x * y) % 4096).astype(np.uint16)
signed = picture.astype(np.int16) - 2048
frames = {
    "lossless.jpg": imagecodecs.jpeg8_encode(picture, lossless=True, predictor=6, bitspersample=12),
    "lossy.jpg": imagecodecs.jpeg8_encode(picture, level=100, bitspersample=12),
    "lossless.jls": imagecodecs.jpegls_encode(picture),
    "near.jls": imagecodecs.jpegls_encode(picture, level=2),
    "signed.j2k": imagecodecs.jpeg2k_encode(signed, codecformat="j2k", bitspersample=12),
    "boxed.jp2": imagecodecs.jpeg2k_encode(picture, codecformat="jp2", bitspersample=12),
}
for name, content in frames.items():
    (Path(__file__).parent / name).write_bytes(content)
tifffile.imwrite(
    Path(__file__).parent / "planes.tif",
    np.array([0 * picture, picture, 0 * picture + 1]),
    photometric="rgb",
    planarconfig="separate",
    tile=(16, 16),
    compression="zlib",
)
