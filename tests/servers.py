"""Real servers on loopback, in temporary folders, that end when their `with` block does."""

import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import requests

ROOT = Path(__file__).parent.parent
PASSWORD = "correct horse battery"
_PATIENCE = 60


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition):
    deadline = time.monotonic() + _PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return outcome


@contextmanager
def running(command, says, stop=signal.SIGKILL, **options):
    """Start `command`, and wait until it `says` that it is ready."""
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as output:
        options = {"cwd": ROOT, "stdout": output, "stderr": output} | options
        process = subprocess.Popen(command, start_new_session=True, **options)
        try:
            wait_for(lambda: says in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield SimpleNamespace(pid=process.pid, log=log.read_text)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, stop)
            process.wait()


def procfile(kind, port=None):
    """A line of the Procfile as a host would run it, but on loopback."""
    lines = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    line = lines[kind].replace("0.0.0.0", "127.0.0.1")
    return ["sh", "-c", f"PORT={port}; exec {shlex.quote(sys.executable)} -m {line}"]


@contextmanager
def gunicorn():
    port = free_port()
    environment = os.environ | {"SRGM_PASSWORD": PASSWORD, "WEB_CONCURRENCY": "2"}
    with running(procfile("web", port), says="Booting worker", env=environment) as server:
        server.address = f"http://127.0.0.1:{port}"
        yield server


@contextmanager
def redis():
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(["redis-server", *options], says="Ready to accept", cwd=folder),
    ):
        yield f"redis://127.0.0.1:{port}/0"


def postgres_folder():
    """Where PostgreSQL's programs are, if anywhere. Debian keeps them off the PATH."""
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].resolve().parent if found else None


@contextmanager
def postgres():
    """Yields the server's address, to which a database's name is added."""
    programs, port = postgres_folder(), free_port()
    with tempfile.TemporaryDirectory() as folder:
        who = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL will not run as root.
            shutil.chown(folder, "nobody")
            who["user"] = "nobody"
        create = [programs / "initdb", "-D", folder, "-U", "srgm", "-A", "trust", "-E", "UTF8"]
        subprocess.run(
            [*create, "--no-sync", "--no-locale"], check=True, capture_output=True, **who
        )
        serve = [programs / "postgres", "-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        with running([*serve, "-F"], says="ready to accept", stop=signal.SIGQUIT, **who):
            yield f"postgres://srgm@127.0.0.1:{port}"


class Client:
    """Signs in to a running server, and answers like Flask's test client."""

    def __init__(self, address):
        self.address, self.session = address, requests.Session()
        self.session.trust_env = False  # No proxy stands between us and loopback.
        self.post("/sign-in", data={"password": PASSWORD})

    def get(self, path):
        return self._send("GET", path)

    def post(self, path, **options):
        return self._send("POST", path, **options)

    def _send(self, method, path, **options):
        # A new connection each time, so that any worker may answer.
        options |= {"headers": {"Connection": "close"}, "allow_redirects": False}
        reply = self.session.request(method, self.address + path, timeout=_PATIENCE, **options)
        is_json = reply.content and "json" in reply.headers.get("Content-Type", "")
        body = reply.json() if is_json else None
        return SimpleNamespace(status_code=reply.status_code, text=reply.text, json=body)
