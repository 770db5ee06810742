"""Fresh interpreters that work for a build, and talk with it in pickles over their standard streams.

A fork is unsafe once threads run, and multiprocessing's spawn would run the script of whoever calls the API
once more in each process.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

# What sending or receiving raises when the other side has died.
BROKEN = (OSError, EOFError, pickle.UnpicklingError)


def command(module: str) -> tuple[str, ...]:
    """The command that runs a module's `serve`. -P keeps the current folder, maybe a stranger's, off the path."""
    return (sys.executable, "-P", "-c", f"from {module} import serve; serve()")


class Process:
    """The build's end of the talk."""

    def __init__(self, *arguments: str) -> None:
        self.popen = subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("PROBARE_DEBUG") else subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )

    def send(self, pickles: bytes) -> None:
        assert self.popen.stdin
        self.popen.stdin.write(pickles)
        self.popen.stdin.flush()

    def receive(self) -> Any:
        assert self.popen.stdout
        return pickle.load(self.popen.stdout)

    def kill(self) -> None:
        self.popen.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError):
            self.popen.__exit__(None, None, None)
        self.popen.wait()


class Channel:
    """The process's end of the talk. When the build ends or is killed the input closes, and the process leaves."""

    def __init__(self, tidy: Callable[[], object] = lambda: None) -> None:
        self._tidy = tidy
        self._replies = os.fdopen(os.dup(1), "wb")
        # Whatever a library prints must not get among the answers.
        os.dup2(2, 1)
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def receive(self) -> Any:
        return self._requests.get()

    def reply(self, answer: object) -> None:
        pickle.dump(answer, self._replies)
        self._replies.flush()

    def leave(self) -> None:
        self._tidy()
        os._exit(0)

    def _listen(self) -> None:
        try:
            with os.fdopen(os.dup(0), "rb") as stream:
                while True:
                    self._requests.put(pickle.load(stream))
        finally:
            self.leave()
