"""The commands that people really run, as separate processes on loopback."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import psutil
import requests

from dashboard import cli
from dashboard.store import open_store
from srgm_core.data.samples import SAMPLES
from tests import servers
from tests.dashboard.planning_page import slide
from tests.dashboard.tab import Tab

DATA = SAMPLES["xie_current"].data


def test_the_command_serves_on_loopback_alone():
    code = "from dashboard.cli import main; main(['--port', '0', '--no-browser'])"
    with servers.running([sys.executable, "-c", code], says="Ctrl+C") as server:
        listening = psutil.Process(server.pid).net_connections()
        [(host, port)] = [each.laddr for each in listening if each.status == psutil.CONN_LISTEN]
        assert host == "127.0.0.1"
        assert f"http://{host}:{port}" in server.log()
        client = servers.Client(f"http://{host}:{port}")
        assert client.get("/healthz").json == {"status": "ok"}
        foreign = client.session.get(client.address, headers={"Host": "other.example"})
        assert foreign.status_code == 403


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert cli.main(["--port", str(taken.getsockname()[1]), "--no-browser"]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


def test_the_procfile_refuses_to_start_without_sign_in():
    command = servers.procfile("web", servers.free_port())
    ended = subprocess.run(command, cwd=servers.ROOT, capture_output=True, text=True, timeout=90)
    assert ended.returncode != 0
    assert "Set SRGM_PASSWORD" in ended.stderr


def test_workers_that_start_together_migrate_once(either_database):
    # They are forked once all is imported, so that they really do arrive together.
    code = """
import multiprocessing, alembic.command, alembic.config
from dashboard.store import sign_in
def start():
    barrier.wait()
    secrets.put(sign_in.shared_secret())
forking = multiprocessing.get_context("fork")
barrier, secrets = forking.Barrier(4), forking.Queue()
for _ in range(4):
    forking.Process(target=start).start()
assert len({secrets.get(timeout=50) for _ in range(4)}) == 1
"""
    assert servers.run_in_new_process(code) == 0


def test_a_save_cut_off_half_way_leaves_no_trace(either_database):
    project = open_store().create("Atlas", DATA.until(20))
    code = f"""
import os, sqlalchemy
from dashboard.store import open_store
store = open_store()
project = store.get("{project.id}")
store.save_data(project.id, project.data.until(19), None, 1)
sqlalchemy.event.listen(store.engine, "commit", lambda _: os.kill(os.getpid(), 9))
store.save_data(project.id, project.data.until(18), {{"enough to reach the disk": "x" * 2**22}}, 2)
"""
    assert servers.run_in_new_process(code) == -signal.SIGKILL
    assert [len(kept.data) for kept in open_store().versions(project.id)] == [19, 20]
    assert open_store().save_data(project.id, DATA, None, 2).version == 3


def answers(client, project):
    tab = Tab(client)
    tab.open(f"/projects/{project.id}/planning")
    slide(tab, release=33)
    assert tab.notifications == []
    assert re.search(r"\d%", tab.text("planning-chance-value"))
    return tab.text(), tab.props["planning-curves"]["data"]


def keep_saving(client, project, acknowledged):
    tab = Tab(client)
    tab.open(f"/projects/{project.id}/planning?planning-costs=open")
    with suppress(requests.RequestException):
        for name in ("fix_in_test", "fix_in_field", "testing"):
            tab.set(f"planning-{name}", 1)
        for budget in count(1):
            tab.set("planning-budget", budget)
            assert not tab.notifications
            acknowledged.append(budget)


def test_two_workers_agree_and_a_kill_loses_nothing_acknowledged(either_database, home):
    project = open_store().create("Atlas", DATA)
    with ThreadPoolExecutor(1) as user, servers.gunicorn() as server:
        master, client, given = psutil.Process(server.pid), servers.Client(server.address), []
        servers.wait_for(lambda: len(master.children()) == 2)
        for resting in master.children():
            resting.suspend()  # So the other one answers, and from nothing.
            shutil.rmtree(home / "cache", ignore_errors=True)
            given.append(answers(client, project))
            resting.resume()
        for file in (home / "cache").rglob("*.*"):
            file.write_bytes(b"junk" * 999)
        assert given == [answers(client, project)] * 2

        acknowledged = []
        saving = user.submit(keep_saving, client, project, acknowledged)
        servers.wait_for(lambda: len(acknowledged) >= 3 or saving.done())
        os.killpg(server.pid, signal.SIGKILL)
    saving.result()
    kept = open_store().get(project.id)
    assert kept.data == DATA
    assert kept.settings.costs.budget - acknowledged[-1] in (0, 1)
