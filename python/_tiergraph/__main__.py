"""The `tiergraph` command."""

import signal
import sys

from . import native


def main() -> int:
    """Runs the command line of this process, and returns its exit status."""
    # The command watches for Ctrl-C itself, and then dies of it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return native.command([sys.executable, "-P", "-m", "_tiergraph"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
