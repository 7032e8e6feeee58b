"""A dashboard server in a process of its own, on loopback."""

import re
import socket
import subprocess
import sys
import time
from pathlib import Path

APP = Path(__file__).parents[2] / "app"
TROUBLE = re.compile(r"Traceback|ERROR|Error|Exception|WARNING|Warning")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """`panel serve app`, or the given arguments to Python, with its output kept in `log`."""

    def __init__(self, log, *arguments, path="/app"):
        self.port, self.log, self._read = free_port(), Path(log), 0
        self.url = f"http://127.0.0.1:{self.port}{path}"
        origin = ["--address", "127.0.0.1", "--allow-websocket-origin", f"127.0.0.1:{self.port}"]
        command = [sys.executable, "-u", *(arguments or ["-m", "panel", "serve", APP, *origin])]
        with self.log.open("w") as output:
            self.process = subprocess.Popen(
                [*command, "--port", str(self.port)], stdout=output, stderr=output
            )

    def __enter__(self):
        deadline = time.monotonic() + 180
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.1)
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def new_trouble(self):
        """What was logged since the last call, if it holds an error or a warning."""
        text = self.log.read_text()
        news, self._read = text[self._read :], len(text)
        return news if TROUBLE.search(news) else ""
