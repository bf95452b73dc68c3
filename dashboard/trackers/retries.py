"""Sending a request to a tracker: waiting, trying again, and explaining a refusal."""

import json
import logging
import math
import random
import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from typing import Any

import requests

from dashboard.trackers.tracker import Fetch, TrackerError

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 60
"""The longest wait to connect, or for the next part of a reply."""

MOST_ATTEMPTS = 5
"""For one request: the first try and four more."""

LONGEST_PAUSE_SECONDS = 600
"""If a tracker asks for a longer wait, the fetch ends and says when to try again."""

RATE_LIMIT_PAUSE_SECONDS = 60
"""The first wait when a rate limit gives no time. GitHub asks for at least a minute."""

FAULT_PAUSE_SECONDS = 1
"""The first wait after a lost connection or a server's error. Each later wait is twice as long."""

_JITTER = 0.3
"""Waits are lengthened by up to this share, so that several fetches do not return together."""

_LONGEST_QUOTATION = 400
"""In characters, of a tracker's own explanation."""

sleep = time.sleep
"""Tests replace it, so that they need not wait."""


@dataclass(frozen=True)
class Reply:
    """A tracker's response, whichever library received it."""

    status: int
    headers: Mapping[str, str]
    """With names in lower case."""
    text: str

    @cached_property
    def json(self) -> Any:
        """The body, or None if it is not JSON."""
        try:
            return json.loads(self.text)
        except ValueError:
            return None

    @property
    def explanation(self) -> str:
        """The tracker's own words about a refusal: Jira's `errorMessages` or GitHub's `message`."""
        body = self.json if isinstance(self.json, dict) else {}
        return " ".join(map(str, body.get("errorMessages") or [body.get("message", "")]))

    @property
    def is_rate_limited(self) -> bool:
        """Whether a rate limit refused the request. GitHub uses 403 for that as well as 429."""
        says_so = self.pause_asked() is not None or "rate limit" in self.explanation.lower()
        return self.status == 429 or (self.status == 403 and says_so)

    def pause_asked(self) -> float | None:
        """The seconds that the headers say to wait before the next request, if they say."""
        if (retry_after := self.headers.get("retry-after", "")).isdecimal():
            return int(retry_after) or None  # Jira Data Center sends 0 while requests remain.
        is_spent = self.status == 429 or self.headers.get("x-ratelimit-remaining") == "0"
        until = retry_after or (self.headers.get("x-ratelimit-reset", "") if is_spent else "")
        if (end := _timestamp(until)) is None:
            return None
        # The tracker's own clock decides, and it gives times only to the second.
        return max(end - (_timestamp(self.headers.get("date", "")) or time.time()), 0) + 1


class Caller:
    """Sends one fetch's requests, one at a time."""

    def __init__(self, fetch: Fetch) -> None:
        self._fetch = fetch
        self._pause_seconds = 0.0

    def call(self, send: Callable[[], Reply]) -> Reply:
        """The successful JSON reply to `send`, which may be called several times."""
        for attempt in range(MOST_ATTEMPTS):
            self._pause()
            try:
                reply = send()
            except requests.exceptions.SSLError as error:
                raise self._unreachable(error, "has a certificate that is not trusted") from None
            except requests.RequestException as error:
                problem = self._unreachable(error, "is not answering")
                self._pause_seconds = FAULT_PAUSE_SECONDS * 2**attempt
                continue
            asked = reply.pause_asked()
            if reply.status == 200 and reply.json is not None:
                self._pause_seconds = asked or 0
                return reply
            problem = self.refusal(reply)
            if not reply.is_rate_limited and reply.status < 500:
                break
            first = RATE_LIMIT_PAUSE_SECONDS if reply.is_rate_limited else FAULT_PAUSE_SECONDS
            self._pause_seconds = asked or first * 2**attempt
        raise problem

    def refusal(self, reply: Reply) -> TrackerError:
        """The error for a reply that is not the data asked for."""
        fetch, prefix = self._fetch, self._fetch.account.prefix
        quoted = fetch.account.without_secrets(reply.explanation)[:_LONGEST_QUOTATION]
        said = f" It said: {quoted}" if quoted else ""
        if reply.is_rate_limited:
            return fetch.error("is limiting the server's requests. Try again later.")
        if reply.status == 401:
            return fetch.error(
                "did not accept the server's token, which may have expired. "
                f"Ask whoever runs the server to renew {prefix}_TOKEN."
            )
        if reply.status in (403, 404):
            return fetch.error(f"has no such thing, or the server's token may not see it.{said}")
        if reply.status >= 500:
            return fetch.error(f"is having trouble (error {reply.status}). Try again later.")
        if reply.status >= 400:
            return fetch.error(f"did not accept the request.{said}")
        if reply.status >= 300:
            return fetch.error(
                "pointed to another address, which the server does not follow. "
                f"If it has moved, ask whoever runs the server to change {prefix}_URL."
            )
        return fetch.error(
            "sent something other than data, such as a sign-in page. "
            f"Ask whoever runs the server to check {prefix}_URL."
        )

    def _unreachable(self, error: Exception, problem: str) -> TrackerError:
        account = self._fetch.account
        log.warning("%s", account.without_secrets(f"{self._fetch.title} {problem}: {error}"))
        return self._fetch.error(
            f"{problem}. If it persists, ask whoever runs the server to check {account.prefix}_URL."
        )

    def _pause(self) -> None:
        seconds, self._pause_seconds = self._pause_seconds, 0
        if seconds > LONGEST_PAUSE_SECONDS:
            minutes = math.ceil(seconds / 60)
            raise self._fetch.error(
                f"is limiting the server's requests. Try again in {minutes} minutes."
            )
        if seconds:
            seconds *= 1 + random.uniform(0, _JITTER)
            self._fetch.report(seconds)
            sleep(seconds)


def _timestamp(text: str) -> float | None:
    """Seconds since 1970, from such seconds (GitHub), ISO 8601 (Jira Cloud) or an HTTP date."""
    if re.fullmatch(r"\d+", text):
        return float(text)
    for parse in (datetime.fromisoformat, parsedate_to_datetime):
        with suppress(ValueError):
            return parse(text).timestamp()
    return None
