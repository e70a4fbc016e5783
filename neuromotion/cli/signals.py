"""Being told to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

INTERRUPTED_STATUS, TERMINATED_STATUS = 128 + signal.SIGINT, 128 + signal.SIGTERM


class Terminated(BaseException):
    """To SIGTERM what KeyboardInterrupt is to Ctrl-C."""


@contextmanager
def handling(number: signal.Signals, react: Callable[[], None]) -> Iterator[None]:
    """Call `react` on this signal, for the length of the block. Only the main thread gets signals."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, lambda *_: react())
    try:
        yield
    finally:
        signal.signal(number, signal.SIG_DFL if before is None else before)


@contextmanager
def raising_on_sigterm() -> Iterator[None]:
    """After a SIGTERM, the block ends with `Terminated`, even if a library swallows or replaces it."""
    received = False

    def stop() -> None:
        nonlocal received
        received = True
        raise Terminated

    try:
        with handling(signal.SIGTERM, stop):
            yield
    except SystemExit as leaving:
        received &= leaving.code != TERMINATED_STATUS
        raise
    finally:
        if received:
            raise Terminated
