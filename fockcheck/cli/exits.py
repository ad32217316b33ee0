"""The message and the exit status of every way in which a command can fail or be stopped."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from meanfield.support.errors import InputError

NOT_AS_EXPECTED = 1
BAD_INPUT = 2
# A shell reports 128 plus the number of the signal that ended a process.
INTERRUPTED = 130  # SIGINT
CLOSED_PIPE = 141  # SIGPIPE

_OUT_OF_MEMORY = "the memory ran out\nUse a smaller input, or allow the process more memory."


def tell(message: str) -> None:
    """Print on standard error. If that is closed or full, the exit status has to say it all."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)


@contextmanager
def exit_on_failure() -> Iterator[None]:
    """Turn bad input, Ctrl-C and what the system denies into a message and an exit status."""
    try:
        yield
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
    except BrokenPipeError:
        raise SystemExit(CLOSED_PIPE) from None
    except (InputError, MemoryError, EOFError, ImportError, OSError) as error:
        tell(f"error: {describe_failure(error)}")
        raise SystemExit(BAD_INPUT) from None


def describe_failure(error: Exception) -> str:
    match error:
        case MemoryError():
            return _OUT_OF_MEMORY
        case EOFError():
            return f"a file ended too soon: {error}\nIf it is a library's cache, delete that cache."
        case ImportError():
            remedy = "Check the installation, and any limit on the memory of the process."
            return f"a library cannot be loaded: {error}\n{remedy}"
        case OSError():
            return f"reading or writing failed: {error}\nCheck where the output goes, and its disk."
    return str(error)


@contextmanager
def guard_process() -> Iterator[None]:
    """Like `exit_on_failure`, but also for imports, finalizers and Python's last flush."""
    try:
        with exit_on_failure(), _handle_interrupts():
            yield
    finally:
        _discard_unwritable_text()


@contextmanager
def _handle_interrupts() -> Iterator[None]:
    """Make Ctrl-C end the process even where Python would swallow its `KeyboardInterrupt`.

    A caller's own handler is left alone, and only the main thread may set one.
    """
    is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_default or threading.current_thread() is not threading.main_thread():
        yield
        return
    report_unraisable = sys.unraisablehook

    def catch_swallowed(unraisable: sys.UnraisableHookArgs) -> None:
        # An exception in a finalizer or a callback is only printed, and the program goes on.
        if issubclass(unraisable.exc_type, KeyboardInterrupt):
            os._exit(INTERRUPTED)
        report_unraisable(unraisable)

    sys.unraisablehook = catch_swallowed
    signal.signal(signal.SIGINT, _interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = report_unraisable


def _interrupt(number: int, frame: FrameType | None) -> None:
    """During an import, exit at once: a library may swallow the exception, or raise another."""
    while frame is not None:
        if frame.f_code.co_filename == "<frozen importlib._bootstrap>":
            os._exit(INTERRUPTED)
        frame = frame.f_back
    raise KeyboardInterrupt


def _discard_unwritable_text() -> None:
    """Drop text that cannot be written. Python would retry it, and exit with status 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
