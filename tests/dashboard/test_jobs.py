import os
import shutil
import sys
from contextlib import suppress

import psutil
import pytest

from dashboard import jobs
from tests import servers
from tests.dashboard import counting_app


@pytest.fixture(params=["local", "celery"])
def workers(request):
    """Clients of two web workers that share their background jobs."""
    if request.param == "local":
        yield [counting_app.create()[0].server.test_client() for _ in range(2)]
        return
    request.getfixturevalue("redis")
    command = [sys.executable, "-m", "celery", "-A", counting_app.__name__, "worker", "-c", "1"]
    with servers.running([*command, "-l", "info", "--without-mingle"], says="ready."):
        apps = [counting_app.create() for _ in range(2)]
        yield [app.server.test_client() for app, _ in apps]
        for _, manager in apps:
            manager.handle.close()
            manager.handle.backend.result_consumer.stop()
            manager.handle.backend.client.connection_pool.disconnect()


def call(client, output, input, value, **query):
    def part(name):
        return dict(zip(("id", "property"), name.split("."), strict=True))

    body = {"output": output, "outputs": part(output), "inputs": [part(input) | {"value": value}]}
    response = client.post("/_dash-update-component", json=body, query_string=query)
    assert response.status_code in (200, 204)
    return response.json if response.status_code == 200 else {}


def ask(client, seconds, job=None):
    handles = {name: job[name] for name in ("cacheKey", "job")} if job else {}
    return call(client, "result.children", "seconds.children", seconds, **handles)


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


def test_a_job_started_on_one_worker_is_followed_and_cancelled_on_another(workers, home):
    first, second = workers
    first.get("/_dash-layout")  # Until then, Dash takes an earlier test's app for the current one.
    job = ask(first, 600)
    [pid] = servers.wait_for(lambda: ask(second, 600, job).get("progress")).values()
    assert pid != os.getpid()
    call(second, "cancel.id", "cancel.n_clicks", 1, cancelJob=job["job"])
    servers.wait_for(lambda: has_ended(pid))

    shutil.rmtree(home / "cache", ignore_errors=True)
    job = ask(first, 0)
    answer = servers.wait_for(lambda: ask(second, 0, job).get("response"))
    assert answer == {"result": {"children": "waited 0"}}


def test_an_old_job_is_not_mistaken_for_a_process_with_the_same_id():
    started = round(psutil.Process().create_time())
    assert jobs.LocalJobs().job_running(f"{os.getpid()}-{started}")
    assert not jobs.LocalJobs().job_running(f"{os.getpid()}-{started - 60}")
