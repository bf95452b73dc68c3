"""Telling the user when a background job cannot start, or ends with no result.

Without this, Dash starts such a job again without end, or waits for it for ever.
"""

import enum
import logging
import uuid
from collections.abc import Callable
from typing import Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager
from dash.exceptions import BackgroundCallbackError

log = logging.getLogger(__name__)

RESULT_LIFETIME_SECONDS = 3600
"""How long a result is kept for a browser that has stopped asking for it."""


class Failure(enum.Enum):
    """Why a job gave no result, in the words that the user sees."""

    NO_DISK = (
        "This could not be run, because the server cannot write to its disk. "
        "Ask whoever runs the server to check the space and permissions of SRGM_HOME."
    )
    NO_PROCESS = (
        "This could not be run, because the server could not start a process for it. "
        "Try again, and if it persists, tell whoever runs the server."
    )
    NO_REDIS = (
        "This could not be run, because the server's job queue is not answering. "
        "Ask whoever runs the server to check Redis, then try again."
    )
    NO_WORKER = (
        "This could not be run, because no worker is running. "
        "Ask whoever runs the server to start the worker process, then try again."
    )
    INTERRUPTED = (
        "This stopped before it finished. The server may have been restarted, "
        "or run out of memory or disk space. Try again."
    )


class JobError(Exception):
    """Raised by a job manager that knows why a job cannot go on."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.value)
        self.failure = failure


def failure_message(error: Exception) -> str | None:
    """The words of the `Failure` that Dash has wrapped in `error`, or None for any other error."""
    if not isinstance(error, BackgroundCallbackError):
        return None
    return next((failure.value for failure in Failure if failure.value in str(error)), None)


class ReportingManager(BaseBackgroundCallbackManager):
    """Hands a manager's failures to Dash as the job's own error, which ends the browser's polling.

    List it before one of Dash's managers among a class's bases. A job that could not start gets
    its failure's name as its id, so that any web worker can answer the next poll.
    """

    default_failure: Failure
    """What an exception other than `JobError` means for this manager."""

    def start_job(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Start a job and return its id, or raise."""
        raise NotImplementedError

    def is_running(self, job: str) -> bool:
        """Whether the job is waiting or running."""
        raise NotImplementedError

    def stop_job(self, job: str) -> None:
        """End the job, and record that this was asked for."""
        raise NotImplementedError

    def was_stopped(self, job: str) -> bool:
        """Whether `stop_job` has been called for the job, by any web worker."""
        raise NotImplementedError

    def build_cache_key(self, *args: Any, **kwargs: Any) -> str:
        # With Dash's key, two people who ask the same thing would take each other's result.
        return uuid.uuid4().hex

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        flask.g.pop("job_failure", None)  # Failing to stop an earlier job does not decide this one.
        return self._attempt(self.start_job, key, job_fn, args, context) or flask.g.job_failure.name

    def get_progress(self, key: str) -> Any:
        return self._attempt(super().get_progress, key)

    def get_result(self, key: str, job: str | None) -> Any:
        if job and job in Failure.__members__:
            flask.g.job_failure = Failure[job]
        result = self._attempt(self._result, key, job)
        if failure := flask.g.get("job_failure"):
            return {"background_callback_error": {"msg": failure.value, "tb": ""}}
        return result

    def job_running(self, job: str) -> bool:
        # Dash asks right after `get_result`. A second look could see a job end between the two.
        return flask.g.get("job_is_running", False)

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return self._attempt(super().get_updated_props, key) or {}

    def terminate_job(self, job: str | None) -> None:
        if job and job not in Failure.__members__:
            self._attempt(self.stop_job, job)

    def _result(self, key: str, job: str | None) -> Any:
        # In this order, a job that has just ended is certain to have left its result.
        is_running = job is not None and self.is_running(job)
        result = super().get_result(key, job)
        if result is self.UNDEFINED:
            flask.g.job_is_running = is_running
            if job and not is_running and not self.was_stopped(job):
                raise JobError(Failure.INTERRUPTED)
        return result

    def _attempt(self, action: Callable[..., Any], *arguments: Any) -> Any:
        """The action's result, or None. After one failure, this request tries nothing more."""
        if "job_failure" in flask.g:
            return None
        try:
            return action(*arguments)
        except Exception as error:
            log.error("A background job failed: %r", error.__cause__ or error)
            is_known = isinstance(error, JobError)
            flask.g.job_failure = error.failure if is_known else self.default_failure  # type: ignore[attr-defined]
            return None
