"""The library's warnings, which point at the user's line."""

import inspect
import os
import warnings

__all__ = ["TopoblasWarning"]

_PACKAGE = os.path.dirname(__file__) + os.sep


class TopoblasWarning(UserWarning):
    """Something was dropped, guessed or left out."""

    __module__ = "topoblas"


def warn(text: str) -> None:
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(text, TopoblasWarning, stacklevel=level)
