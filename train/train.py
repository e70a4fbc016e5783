"""The same as `neuromotion train`."""

import sys

from neuromotion.cli import main

if __name__ == "__main__":
    main(["train", *sys.argv[1:]])
