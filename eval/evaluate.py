"""The same as `neuromotion eval`."""

import sys

from neuromotion.cli import main

if __name__ == "__main__":
    main(["eval", *sys.argv[1:]])
