"""Background jobs as processes on this machine."""

import importlib
import multiprocessing
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from dashboard.cache import CheckedCache, disk
from dashboard.jobs.failures import RESULT_LIFETIME_SECONDS, Failure, JobError, ReportingManager

_START_TIME_TOLERANCE_SECONDS = 3
"""A process's start time is worked out from the boot time, which drifts a little."""


class LocalJobs(ReportingManager, DiskcacheManager):
    """Dash's diskcache manager, made safe for a threaded server with several workers.

    A job's process shares no memory with the server. It finds its callback by importing `worker`.
    A job's id is its process id and start time.
    """

    default_failure = Failure.NO_PROCESS

    def __init__(self, worker: str = "dashboard.worker") -> None:
        self.worker, self.handle, self.expire = worker, CheckedCache("jobs"), None
        BaseBackgroundCallbackManager.__init__(self, cache_by=None)

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: Any = None) -> str:
        return key

    def start_job(self, key: str, job_fn: str, args: Any, context: Any) -> str:
        try:  # Fail now if the result would have nowhere to go.
            disk.check_writable()
            disk.open_cache(self.handle.name)
        except Exception as error:
            raise JobError(Failure.NO_DISK) from error
        request = key, self._make_progress_key(key), args, dict(context)
        arguments = self.worker, job_fn, request, dict(os.environ)
        job = _process_context(self.worker).Process(target=_run, args=arguments, daemon=True)
        job.start()
        try:
            return f"{job.pid}-{psutil.Process(job.pid).create_time():.0f}"
        except psutil.NoSuchProcess:  # It has already finished.
            return f"{job.pid}-0"

    def is_running(self, job: str) -> bool:
        return _process_of(job) is not None

    def stop_job(self, job: str) -> None:
        # Dash's own waits for the process to end, which stalls for a second in any other worker.
        self.handle.set(f"stopped-{job}", True, RESULT_LIFETIME_SECONDS)
        if process := _process_of(job):
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def was_stopped(self, job: str) -> bool:
        return self.handle.get(f"stopped-{job}", False)


def _process_context(worker: str) -> Any:
    """A way to start processes other than a plain fork, which copies other threads' locks."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([worker])  # Only the first job waits for the imports.
    return context


def _run(worker: str, callback: str, request: Any, environment: dict[str, str]) -> None:
    """Run one callback. This is the whole life of a job's process."""
    os.environ.clear()
    os.environ.update(environment)
    importlib.import_module(worker)
    fn, progress = next(rest for key, *rest in LocalJobs.functions if key == callback)
    job = DiskcacheManager.make_job_fn(LocalJobs(), fn, progress)
    job(*request, expire=RESULT_LIFETIME_SECONDS)


def _process_of(job: str) -> psutil.Process | None:
    """The job's process while it runs, and never a later one that was given the same id."""
    pid, started = map(int, job.split("-"))
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        is_same = abs(process.create_time() - started) < _START_TIME_TOLERANCE_SECONDS
        if is_same and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None
