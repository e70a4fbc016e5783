"""`python -m neuromotion`."""

from neuromotion.cli import main

if __name__ == "__main__":
    main()
