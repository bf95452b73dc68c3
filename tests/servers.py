"""Real servers on loopback, in temporary folders, that end when their `with` block does."""

import multiprocessing.forkserver
import os
import resource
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

import psutil
import pytest
import requests
import trustme

ROOT = Path(__file__).parent.parent
PASSWORD = "correct horse battery"
# This only ends a test that would hang, so it is generous for a slow machine.
_TIMEOUT_SECONDS = 60


def free_port():
    """A port on loopback that nothing is using now."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition):
    """Return the first true result of `condition()`, or fail if none comes."""
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return outcome


@contextmanager
def running(command, says, stop=signal.SIGKILL, **options):
    """Start `command`, and wait until its output holds `says`. Yields its `pid` and `log()`."""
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


def start_fork_server():
    """Start the process from which background jobs are forked, with the dashboard imported.

    Python starts only one, so without this the first test to run a job would choose its imports.
    """
    multiprocessing.set_forkserver_preload(["dashboard.worker"])
    multiprocessing.forkserver.ensure_running()


def run_in_new_process(code):
    """Run Python source with this environment, and return its exit code, or minus its signal."""
    start_fork_server()  # A fork saves the two seconds that importing the dashboard takes.
    program = f"import os; os.environ.clear(); os.environ.update(environment)\n{code}"
    arguments = program, {"environment": dict(os.environ)}
    process = multiprocessing.get_context("forkserver").Process(target=exec, args=arguments)
    process.start()
    try:
        wait_for(lambda: not process.is_alive())
    finally:
        process.kill()
    return process.exitcode


def procfile(kind, port=None):
    """A line of the Procfile as a host would run it, but on loopback."""
    lines = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    line = lines[kind].replace("0.0.0.0", "127.0.0.1")
    return ["sh", "-c", f"PORT={port}; exec {shlex.quote(sys.executable)} -m {line}"]


@contextmanager
def gunicorn(**settings):
    """Run the Procfile's web server with these variables. Yields it, with its `address`."""
    port = free_port()
    environment = os.environ | {"SRGM_PASSWORD": PASSWORD, "WEB_CONCURRENCY": "2"} | settings
    with running(procfile("web", port), says="Booting worker", env=environment) as server:
        server.address = f"http://127.0.0.1:{port}"
        yield server


def nginx_program():
    """Where nginx is, if anywhere. Debian keeps it off an ordinary user's PATH."""
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


@contextmanager
def nginx(site, upstream):
    """Serve `site`, a server block from the docs, changing only its ports and certificate files.

    Everything that the block does not set keeps nginx's default. Yields the server, with its
    `address` and the `authority` that signed its certificate.
    """
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)  # Started as root, its workers run as nobody.
        certificate, authority = certificate_for("127.0.0.1", folder)
        for printed, used in {
            "listen 443": f"listen 127.0.0.1:{port}",
            "http://127.0.0.1:8000": upstream,
            "/etc/ssl/certs/srgm.pem": certificate,
            "/etc/ssl/private/srgm.key": certificate,
        }.items():
            assert printed in site
            site = site.replace(printed, str(used))
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        Path(folder, "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; error_log stderr notice; events {{}}"
            f"http {{ access_log off; {folders} {site} }}"
        )
        command = [nginx_program(), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with running(command, says="start worker process") as server:
            server.address, server.authority = f"https://127.0.0.1:{port}", str(authority)
            yield server


@contextmanager
def redis(certificate=None):
    """Run Redis, and yield it with its `address`. With a certificate it speaks only TLS."""
    port = free_port()
    options = ["--bind", "127.0.0.1", "--save", "", "--port", "0" if certificate else str(port)]
    if certificate:
        options += ["--tls-port", str(port), "--tls-auth-clients", "no"]
        options += ["--tls-cert-file", certificate, "--tls-key-file", certificate]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(["redis-server", *options], says="Ready to accept", cwd=folder) as server,
    ):
        server.address = f"{'rediss' if certificate else 'redis'}://127.0.0.1:{port}/0"
        yield server


def certificate_for(host, folder):
    """Files for a throwaway certificate: the server's own with its key, and its authority's."""
    authority, own, trusted = trustme.CA(), Path(folder, "server.pem"), Path(folder, "ca.pem")
    authority.issue_cert(host).private_key_and_cert_chain_pem.write_to_path(own)
    authority.cert_pem.write_to_path(trusted)
    return own, trusted


@contextmanager
def frozen(server):
    """Pause a server and its children, so that it accepts connections and answers nothing."""
    parent = psutil.Process(server.pid)
    processes = [parent, *parent.children(recursive=True)]
    try:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


@contextmanager
def no_room_on_disk():
    """Make every write to a file fail in this process, as it does on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def require(present, what):
    """Skip the test unless `present`. In CI, fail it instead."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Install {what} to run this test.")


def postgres_folder():
    """Where PostgreSQL's programs are, if anywhere. Debian keeps them off the PATH."""
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].resolve().parent if found else None


@contextmanager
def postgres():
    """Run PostgreSQL, and yield it. Add a database's name to its `address`."""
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
        with running([*serve, "-F"], says="ready to accept", stop=signal.SIGQUIT, **who) as server:
            server.address = f"postgres://srgm@127.0.0.1:{port}"
            yield server


class Client:
    """Signs in to a running server, and answers like Flask's test client."""

    def __init__(self, address, authority=True):
        self.address, self.session = address, requests.Session()
        self.session.verify = authority
        self.session.trust_env = False  # No proxy stands between us and loopback.
        self.post("/sign-in", data={"password": PASSWORD})

    def get(self, path):
        return self._send("GET", path)

    def post(self, path, **options):
        return self._send("POST", path, **options)

    def _send(self, method, path, **options):
        # A new connection each time, so that any worker may answer.
        options |= {"headers": {"Connection": "close"}, "allow_redirects": False}
        reply = self.session.request(
            method, self.address + path, timeout=_TIMEOUT_SECONDS, **options
        )
        is_json = reply.content and "json" in reply.headers.get("Content-Type", "")
        body = reply.json() if is_json else None
        return SimpleNamespace(status_code=reply.status_code, text=reply.text, json=body)
