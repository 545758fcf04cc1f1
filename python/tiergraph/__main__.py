"""`python -m tiergraph` is the command, which starts anew to be without NumPy."""

import os
import sys

if __name__ == "__main__":
    os.execv(sys.executable, [sys.executable, "-P", "-m", "_tiergraph", *sys.argv[1:]])
