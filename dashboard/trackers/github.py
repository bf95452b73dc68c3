"""GitHub and GitHub Enterprise Server, through PyGithub."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

from requests.utils import parse_header_links

from dashboard.trackers.retries import TIMEOUT_SECONDS, Caller, Reply
from dashboard.trackers.tracker import Fetch, Tracker, TrackerError

_PAGE_SIZE = 100
"""The most that GitHub sends at once."""

_REPOSITORY = re.compile(r"[\w-]+/(?!\.+$)[\w.-]+", re.ASCII)
_REDIRECTED = Reply(301, {}, "")


def _collect(fetch: Fetch, repository: str) -> None:
    from github import Auth, Github

    if not _REPOSITORY.fullmatch(repository):
        raise TrackerError("Give the repository as its owner and name, such as acme/shop.")
    fetch.result.name = repository.partition("/")[2]
    caller = Caller(fetch)
    with Github(
        base_url=fetch.account.url,
        auth=Auth.Token(fetch.account.token),
        timeout=TIMEOUT_SECONDS,
        retry=None,  # The caller waits instead, and shows that it is waiting.
        seconds_between_requests=None,
    ) as client:
        # The library's issue objects would each cost a further request, so pages are read whole.
        pages = partial(_pages, fetch, caller, client.requester)
        listing = f"state=all&per_page={_PAGE_SIZE}"
        # Oldest first, so that an issue opened meanwhile does not shift the pages.
        for page in pages(f"/repos/{repository}/issues?{listing}&sort=created&direction=asc"):
            issues = (item for item in page if "pull_request" not in item)
            fetch.add_page({issue["number"]: _record(issue) for issue in issues})
        for page in pages(f"/repos/{repository}/milestones?{listing}"):
            for milestone in page:
                _note_date(fetch, milestone)


def _pages(fetch: Fetch, caller: Caller, requester: Any, url: str) -> Iterator[list[Any]]:
    """Follow each page's "next" link. GitHub refuses page numbers deep into a long list."""
    visited = set()
    while url not in visited:
        visited.add(url)
        reply = caller.call(partial(_get, requester, url))
        if not isinstance(reply.json, list):
            raise caller.refusal(reply)
        yield reply.json
        links = parse_header_links(reply.headers.get("link", ""))
        if not (url := next((link["url"] for link in links if link.get("rel") == "next"), "")):
            return
        if not fetch.account.is_own_address(url):
            raise caller.refusal(_REDIRECTED)
    raise fetch.incomplete()


def _get(requester: Any, url: str) -> Reply:
    try:
        return Reply(*requester.requestJson("GET", url))
    except RuntimeError:  # PyGithub follows a renamed repository, and raises for any other host.
        return _REDIRECTED


def _record(issue: dict[str, Any]) -> dict[str, Any]:
    """The issue with the field names of `gh issue list --json`."""
    return {
        "number": issue["number"],
        "createdAt": issue["created_at"],
        "closedAt": issue["closed_at"],
        "state": issue["state"],
        "stateReason": issue.get("state_reason"),
        "type": (issue.get("type") or {}).get("name"),
        "labels": [label if isinstance(label, str) else label["name"] for label in issue["labels"]],
        "milestone": (issue["milestone"] or {}).get("title"),
    }


def _note_date(fetch: Fetch, milestone: dict[str, Any]) -> None:
    """A closed milestone shipped when it was closed. An open one is planned for its due date."""
    is_closed = milestone["state"] == "closed"
    if moment := milestone["closed_at" if is_closed else "due_on"]:
        dates = fetch.result.ship_dates if is_closed else fetch.result.planned_dates
        dates[milestone["title"]] = datetime.fromisoformat(moment).date()


TRACKER = Tracker(
    key="github",
    title="GitHub",
    library="github",
    query_label="Repository",
    query_example="acme/shop",
    query_hint="Its owner and name. Milestones become releases.",
    collect=_collect,
)
