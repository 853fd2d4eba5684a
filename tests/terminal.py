"""A command as a terminal runs it: Ctrl-C reaches it and every process that it has started."""

import contextlib
import os
import signal
import subprocess
import threading
from pathlib import Path


class Terminal:
    def __init__(self, command, **variables):
        self._lines = []
        self.process = subprocess.Popen(
            list(map(str, command)),
            cwd=Path(__file__).parents[1],
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.process.stdout as output:
            for line in output:
                self._lines.append(line)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait(30)

    @property
    def text(self):
        return "".join(self._lines)

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        self.process.wait(60)
        self._reader.join(60)
        assert not self._reader.is_alive(), "a process outlives the command"
