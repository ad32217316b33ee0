"""The program `fockcheck`, which is also `python -m fockcheck`."""

import os
import signal

_INTERRUPTED = 128 + signal.SIGINT  # As in `cli.exits`, which is not imported yet.


def run() -> None:
    """The commands, with Ctrl-C handled also while they load and while Python shuts down."""
    try:
        from fockcheck.cli.main import main

        main()
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None
    finally:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda number, frame: os._exit(_INTERRUPTED))


if __name__ == "__main__":
    run()
