"""Where background callbacks run: in a process on this machine, or on Celery workers."""

import importlib
import multiprocessing
import os
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
from dash import CeleryManager, DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager as Manager

from dashboard import config
from dashboard.cache import Shelf, disk

_KEEP_SECONDS = 3600


def manager() -> Manager:
    url = config.redis_url()
    return CeleryManager(_celery(url)) if url else LocalJobs()


class LocalJobs(DiskcacheManager):
    """Dash's diskcache manager, made safe for a threaded server with several workers.

    A job's process shares no memory with the server. It finds its callback by importing `worker`.
    """

    def __init__(self, worker: str = "dashboard.worker") -> None:
        self.worker, self.handle, self.expire = worker, Shelf("jobs"), None
        Manager.__init__(self, cache_by=None)

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: Any = None) -> str:
        return key

    def call_job_fn(self, key: str, job_fn: str, args: Any, context: Any) -> str:
        disk.open_cache(self.handle.name)  # Fail now if the result would have nowhere to go.
        request = key, self._make_progress_key(key), args, dict(context)
        orders = self.worker, job_fn, request, dict(os.environ)
        job = _processes(self.worker).Process(target=_run, args=orders, daemon=True)
        job.start()
        return f"{job.pid}-{psutil.Process(job.pid).create_time():.0f}"

    def job_running(self, job: str) -> bool:
        return _process_of(job) is not None

    def terminate_job(self, job: str | None) -> None:
        # Dash waits for the process to end, which stalls for a second in any other worker.
        if job and (process := _process_of(job)):
            with suppress(psutil.NoSuchProcess):
                process.kill()


def _processes(worker: str) -> Any:
    """Never a plain fork, which would copy locks that the server's other threads hold."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([worker])  # Only the first job waits for the imports.
    return context


def _run(worker: str, callback: str, request: Any, environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment)
    importlib.import_module(worker)
    fn, progress = next(rest for key, *rest in LocalJobs.functions if key == callback)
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
