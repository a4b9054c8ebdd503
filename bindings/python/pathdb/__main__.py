"""The `pathdb` command, which is compiled into the package."""

import signal
import sys

from . import _native


def main() -> int:
    # Ctrl-C ends the process at once, as it does the native command. The store survives that.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["pathdb", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
