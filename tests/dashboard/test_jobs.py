import os
import shutil
import sys
import threading
import time
from contextlib import contextmanager, nullcontext, suppress

import psutil
import pytest

from dashboard import jobs
from dashboard.app import create_app
from dashboard.jobs import celery_queue
from dashboard.jobs.failures import Failure
from tests import servers
from tests.dashboard import counting_app
from tests.dashboard.tab import outputs_of


def celery_worker():
    command = [sys.executable, "-m", "celery", "-A", counting_app.__name__, "worker", "-c", "1"]
    return servers.running([*command, "-l", "info", "--without-mingle"], says="ready.")


@pytest.fixture
def web_worker():
    """Makes clients of new web workers. A job's failure shows as the callback's result."""
    managers = []

    def create():
        app, manager = counting_app.create()
        managers.append(manager)
        client = app.server.test_client()
        client.get("/_dash-layout")  # Until then, Dash takes an earlier app for the current one.
        return client

    yield create
    for manager in managers:
        if isinstance(manager, jobs.CeleryJobs):
            manager.handle.close()
            manager.handle.backend.result_consumer.stop()
            manager.handle.backend.client.connection_pool.disconnect()


@pytest.fixture(params=["local", "celery"])
def workers(request, web_worker):
    """Clients of two web workers that share their background jobs."""
    if request.param == "celery":
        request.getfixturevalue("redis")
    else:
        servers.start_fork_server()
    with celery_worker() if request.param == "celery" else nullcontext():
        yield web_worker(), web_worker()


@contextmanager
def not_listening(worker, redis):
    """Cut the worker off from broadcasts, as happens when it starts or reconnects to Redis.

    It stays paused for half a second, so it misses the first question asked in the `with` block.
    """
    from redis import Redis

    process = psutil.Process(worker.pid)
    with Redis.from_url(redis.address) as client:
        servers.wait_for(lambda: client.client_list(_type="pubsub"))
        process.suspend()
        client.client_kill_filter(_type="pubsub")
    resume = threading.Timer(0.5, process.resume)
    resume.start()
    yield
    resume.join()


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


def result_of(client, job):
    return servers.wait_for(lambda: ask(client, 0, job).get("response"))["result"]["children"]


def process_of(client, job):
    [pid] = servers.wait_for(lambda: ask(client, 0, job).get("progress")).values()
    assert pid != os.getpid()
    return pid


def test_a_job_started_on_one_worker_is_followed_and_ended_on_another(workers, home):
    first, second = workers
    job = ask(first, 600)
    pid = process_of(second, job)
    call(second, "cancel.id", "cancel.n_clicks", 1, cancelJob=job["job"])
    servers.wait_for(lambda: has_ended(pid))
    assert ask(first, 600, job) == {}, "a cancelled job ends the polling with no message"

    job = ask(first, 600)
    psutil.Process(process_of(second, job)).kill()
    assert result_of(second, job) == Failure.INTERRUPTED.value

    shutil.rmtree(home / "cache", ignore_errors=True)
    twins = ask(first, 0), ask(second, 0)
    assert [result_of(second, job) for job in twins] == ["waited 0"] * 2


def test_an_old_job_is_not_mistaken_for_a_process_with_the_same_id():
    started = round(psutil.Process().create_time())
    assert jobs.LocalJobs().is_running(f"{os.getpid()}-{started}")
    assert not jobs.LocalJobs().is_running(f"{os.getpid()}-{started - 60}")


def test_a_full_disk_is_reported_on_the_page():
    client = create_app(local=True).server.test_client()
    callbacks = client.get("/_dash-dependencies").json
    callback = next(each for each in callbacks if each["background"] and ".." in each["output"])
    body = {key: callback[key] for key in ("output", "inputs", "state")}
    body["outputs"] = outputs_of(callback)
    with servers.no_room_on_disk():
        job = client.post("/_dash-update-component", json=body).json
    handles = {name: job[name] for name in ("cacheKey", "job")}
    answer = client.post("/_dash-update-component", json=body, query_string=handles).json
    [note] = answer["sideUpdate"]["notifications"]["sendNotifications"]
    assert note["message"] == Failure.NO_DISK.value
    assert "response" in answer, "the browser polls until there is one"


def test_redis_that_hangs_or_is_down_is_reported(redis, web_worker, monkeypatch):
    monkeypatch.setattr(celery_queue, "REDIS_TIMEOUT_SECONDS", 1)
    client = web_worker()
    with servers.frozen(redis):
        assert result_of(client, ask(client, 0)) == Failure.NO_REDIS.value
    psutil.Process(redis.pid).kill()
    assert result_of(client, ask(client, 0)) == Failure.NO_REDIS.value


def test_a_missing_worker_is_reported(redis, web_worker, monkeypatch):
    monkeypatch.setattr(celery_queue, "WORKER_TIMEOUT_SECONDS", 1)
    monkeypatch.setattr(celery_queue, "WORKER_CHECK_INTERVAL_SECONDS", 1)
    client = web_worker()
    assert result_of(client, ask(client, 0)) == Failure.NO_WORKER.value
    with celery_worker(), monkeypatch.context() as patient:
        patient.setattr(celery_queue, "WORKER_TIMEOUT_SECONDS", 20)
        running, queued = ask(client, 600), ask(client, 600)
        process_of(client, running)
        assert ask(client, 600, queued) == {"multi": True}, "a busy worker is not a missing one"
    assert result_of(client, running) == Failure.INTERRUPTED.value
    assert result_of(client, queued) == Failure.NO_WORKER.value


def test_a_worker_that_misses_one_question_is_not_reported_missing(redis, web_worker, monkeypatch):
    monkeypatch.setattr(celery_queue, "WORKER_TIMEOUT_SECONDS", 20)
    monkeypatch.setattr(celery_queue, "WORKER_CHECK_INTERVAL_SECONDS", 1)
    client = web_worker()
    with celery_worker() as worker:
        with not_listening(worker, redis):
            job = ask(client, 600)
        process_of(client, job)
        time.sleep(celery_queue.WORKER_CHECK_INTERVAL_SECONDS + 0.1)  # The next poll asks again.
        with not_listening(worker, redis):
            assert "response" not in ask(client, 600, job), "the job is still running"


@pytest.mark.parametrize(("host", "is_accepted"), [("127.0.0.1", True), ("other.test", False)])
def test_redis_must_show_a_certificate_for_its_own_host(host, is_accepted, redis, tmp_path):
    from kombu.exceptions import OperationalError
    from redis import ConnectionError

    certificate, authority = servers.certificate_for(host, tmp_path)
    refusal = pytest.raises((ConnectionError, OperationalError), match="mismatch")
    with servers.redis(certificate) as server:
        manager = jobs.CeleryJobs(f"{server.address}?ssl_ca_certs={authority}")
        with nullcontext() if is_accepted else refusal:
            manager.check_redis()
        manager.handle.backend.client.connection_pool.disconnect()
        with nullcontext() if is_accepted else refusal, manager.handle.connection() as broker:
            broker.ensure_connection(max_retries=0)
