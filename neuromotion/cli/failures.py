"""The failures that get one line and no traceback."""

import sys
from typing import NoReturn

from neuromotion.errors import InputError


class JobFailure(Exception):
    """A job ran to its end, and its result is a failure."""


PLAIN_FAILURES = (InputError, JobFailure, OSError)


def exit_plainly(error: Exception) -> NoReturn:
    sys.exit(f"neuromotion: {' '.join(str(error).split())}")
