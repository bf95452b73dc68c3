"""Where background callbacks run: in a process on this machine, or on Celery workers.

Either way a job starts without the memory of the server, so its callback must be importable.
"""

import multiprocessing
import os
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
from dash import CeleryManager, DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from dashboard import config
from dashboard.cache import Shelf

_KEEP_SECONDS = 3600


def manager() -> BaseBackgroundCallbackManager:
    url = config.redis_url()
    return CeleryManager(_celery(url)) if url else LocalJobs()


class LocalJobs(DiskcacheManager):
    """Dash's diskcache manager, made safe for a threaded server with several workers."""

    def __init__(self) -> None:
        self.handle, self.expire = Shelf("jobs"), None
        BaseBackgroundCallbackManager.__init__(self, cache_by=None)

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: Any = None) -> Any:
        return fn, bool(progress)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        request = key, self._make_progress_key(key), args, dict(context)
        job = _processes().Process(
            target=_run, args=(*job_fn, request, {**os.environ}), daemon=True
        )
        job.start()
        return f"{job.pid}-{psutil.Process(job.pid).create_time():.0f}"

    def job_running(self, job: str) -> bool:
        return _process_of(job) is not None

    def terminate_job(self, job: str | None) -> None:
        # Dash waits for the process to end, which stalls for a second in any other worker.
        if job and (process := _process_of(job)):
            with suppress(psutil.NoSuchProcess):
                process.kill()


def _processes() -> Any:
    """Never a plain fork, which would copy locks that the server's other threads hold."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    callbacks = {fn.__module__ for _, fn, _ in BaseBackgroundCallbackManager.functions}
    context.set_forkserver_preload([__name__, *sorted(callbacks)])
    return context


def _run(fn: Callable[..., Any], progress: bool, request: Any, environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)
    DiskcacheManager.make_job_fn(LocalJobs(), fn, progress)(*request, expire=_KEEP_SECONDS)
    # Dash looks for the result and then for the process. Ending between the two reads as a cancel.
    time.sleep(5)


def _process_of(job: str) -> psutil.Process | None:
    """The job's process while it runs, and never a later one that was given the same id."""
    pid, started = map(int, job.split("-"))
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if abs(process.create_time() - started) < 3 and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None


def _celery(url: str) -> Any:
    try:
        from celery import Celery
    except ImportError:
        raise config.SetupError(
            "REDIS_URL is set, but Celery is missing. "
            "Install srgm-dashboard with its [celery] extra."
        ) from None
    celery = Celery("srgm-dashboard", broker=url, backend=url)
    celery.conf.update(result_expires=_KEEP_SECONDS, worker_prefetch_multiplier=1)
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        verified = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
        celery.conf.update(broker_use_ssl=verified, redis_backend_use_ssl=verified)
    return celery
