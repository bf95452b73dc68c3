"""Background jobs on Celery workers, queued in Redis."""

import ssl
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from dash import CeleryManager

from dashboard import config
from dashboard.jobs.failures import RESULT_LIFETIME_SECONDS, Failure, JobError, ReportingManager

REDIS_TIMEOUT_SECONDS = 3
"""The longest wait to connect to Redis, or for one reply. A healthy one takes milliseconds."""

WORKER_TIMEOUT_SECONDS = 5
"""The longest wait for a worker to say that it is there. A busy worker answers too."""

_FIRST_REPLY_WAIT_SECONDS = 1.0
"""How long a question to the workers waits before it is repeated. A reply takes milliseconds."""

WORKER_CHECK_INTERVAL_SECONDS = 5
"""How often the workers are asked about a job that a browser is waiting for."""


class CeleryJobs(ReportingManager, CeleryManager):
    """Dash's Celery manager, which also notices when Redis or the workers are gone."""

    default_failure = Failure.NO_REDIS

    def __init__(self, url: str) -> None:
        super().__init__(_celery_app(url))

    def check_redis(self) -> None:
        """Raise one of redis-py's errors unless Redis answers."""
        self.handle.backend.client.ping()

    def start_job(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        self.check_redis()
        self._check_for_a_worker()
        return CeleryManager.call_job_fn(self, key, job_fn, args, context)

    def is_running(self, job: str) -> bool:
        if self.was_stopped(job):
            return False
        task = self.handle.backend.get_task_meta(job)
        if task["status"] not in ("PENDING", "STARTED"):
            return False
        redis = self.handle.backend.client
        if not redis.set(f"checked-{job}", 1, ex=WORKER_CHECK_INTERVAL_SECONDS, nx=True):
            return True
        if task["status"] == "PENDING":
            self._check_for_a_worker()
            return True
        # A worker that was killed leaves its job marked as started.
        inspect, worker = self.handle.control.inspect, task["result"]["hostname"]
        replies = _ask_until_answered(lambda wait: inspect([worker], wait).query_task(job))
        return any((replies or {}).values())

    def stop_job(self, job: str) -> None:
        self.handle.backend.client.set(f"stopped-{job}", 1, ex=RESULT_LIFETIME_SECONDS)
        CeleryManager.terminate_job(self, job)

    def was_stopped(self, job: str) -> bool:
        return bool(self.handle.backend.client.exists(f"stopped-{job}"))

    def _check_for_a_worker(self) -> None:
        if not _ask_until_answered(lambda wait: self.handle.control.ping(timeout=wait, limit=1)):
            raise JobError(Failure.NO_WORKER)


def _ask_until_answered(ask: Callable[[float], Any]) -> Any:
    """The workers' reply, or None after `WORKER_TIMEOUT_SECONDS`. `ask` takes the seconds to wait.

    One unanswered question proves nothing. A worker that is starting or reconnecting never gets
    it, and Celery stops waiting when another worker's late reply to an earlier question arrives.
    """
    deadline = time.monotonic() + WORKER_TIMEOUT_SECONDS
    wait = _FIRST_REPLY_WAIT_SECONDS
    while (remaining := deadline - time.monotonic()) > 0:
        if reply := ask(min(wait, remaining)):
            return reply
        wait *= 2  # A slow worker needs a longer wait.
    return None


def _celery_app(url: str) -> Any:
    try:
        from celery import Celery
    except ImportError:
        raise config.missing_extra("REDIS_URL", "celery") from None
    url, tls = _split_tls_options(url)
    timeouts = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), REDIS_TIMEOUT_SECONDS)
    celery = Celery("srgm-dashboard", broker=url, backend=url)
    celery.conf.update(
        {f"redis_{name}": seconds for name, seconds in timeouts.items()},
        broker_transport_options=timeouts | {"max_retries": 1},
        result_backend_transport_options={"retry_policy": {"max_retries": 1}},
        broker_connection_max_retries=None,  # A worker waits for Redis to come back.
        broker_use_ssl=tls,
        redis_backend_use_ssl=tls,
        result_expires=RESULT_LIFETIME_SECONDS,
        task_publish_retry=False,
        task_track_started=True,
        worker_prefetch_multiplier=1,
    )
    return celery


def _split_tls_options(url: str) -> tuple[str, dict[str, Any] | None]:
    """The address without its query, and TLS options that check the certificate and its host name.

    Left in the address, any one option such as `ssl_ca_certs` makes Celery drop all the others.
    """
    if not url.startswith("rediss://"):
        return url, None
    given = dict(parse_qsl(urlsplit(url).query))
    options: dict[str, Any] = {name: given[name] for name in given if name.startswith("ssl_")}
    is_checked = options.get("ssl_cert_reqs", "").lower() not in ("none", "cert_none")
    options["ssl_cert_reqs"] = ssl.CERT_REQUIRED if is_checked else ssl.CERT_NONE
    options["ssl_check_hostname"] = is_checked and (
        options.get("ssl_check_hostname", "").lower() not in ("false", "no", "0")
    )
    others = "&".join(f"{name}={value}" for name, value in given.items() if name not in options)
    return url.partition("?")[0] + (f"?{others}" if others else ""), options
