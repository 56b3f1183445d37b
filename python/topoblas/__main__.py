"""The `topoblas` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the program on `sys.argv`, and gives its exit status."""
    # Python's own handler would wait for the program to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program(["topoblas", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
