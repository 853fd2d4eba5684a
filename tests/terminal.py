"""A command as a terminal runs it: Ctrl-C reaches it and every process that it has started."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path


class Terminal:
    def __init__(self, command, log, **variables):
        self._log = log
        with log.open("w") as file:
            self.process = subprocess.Popen(
                list(map(str, command)),
                cwd=Path(__file__).parents[1],
                env=os.environ | variables,
                stdout=file,
                stderr=file,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait(30)

    @property
    def text(self):
        return self._log.read_text(encoding="utf-8")

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        self.process.wait(60)
