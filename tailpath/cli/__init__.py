"""The `tailpath` command."""

import io
import os
import signal
import sys
import threading
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. Like any tool of a shell, it ends quietly on Ctrl-C or a closed pipe."""
    # The system ends the process at once, whereas an exception would wait for a long sort, and
    # may come out of an import as another error.
    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours := ours and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page may have no Greek
    try:
        from tailpath.cli.commands import dispatch  # slow, so Ctrl-C is seen to first

        dispatch(sys.argv[1:] if arguments is None else arguments)
    except BrokenPipeError:  # As under `| head`; Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
