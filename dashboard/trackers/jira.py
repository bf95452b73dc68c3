"""Jira Cloud and Jira Data Center, through atlassian-python-api.

An account with an email address is taken for Cloud, and one without for Data Center.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from typing import Any

import requests

from dashboard.trackers.retries import TIMEOUT_SECONDS, Caller, Reply
from dashboard.trackers.tracker import Fetch, Tracker

_PAGE_SIZE = 1000
"""The issues asked for in one page. Jira may send fewer, so a short page is not the last one."""

_MOST_PASSES = 3
"""The most times that Data Center's pages are read, if issues leave the query meanwhile."""

_COUNT_TOLERANCE = 0.05
"""Cloud's count is an estimate. A fetch that falls short by a larger share has missed issues."""

_COUNT_SLACK = 3
"""In issues, added to the tolerance so that a small project may lag by a few."""

_COLUMNS = {
    "issuetype": "Issue Type",
    "status": "Status",
    "priority": "Priority",
    "resolution": "Resolution",
    "created": "Created",
    "resolutiondate": "Resolved",
    "versions": "Affects Version/s",
    "fixVersions": "Fix Version/s",
    "components": "Component/s",
    "labels": "Labels",
}
"""The fields fetched, each with its header in Jira's own export."""

_DATE_FIELDS = ("created", "resolutiondate")
_QUOTED_OR_ORDER_BY = re.compile(
    r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|\border\s+by\b.*""", re.IGNORECASE | re.DOTALL
)


class _SessionWithoutRedirects(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        return None


class _Search:
    """One query's issues, read page by page into the fetch's result."""

    def __init__(self, fetch: Fetch, client: Any, query: str) -> None:
        self._fetch, self._client, self._caller = fetch, client, Caller(fetch)
        self._filter = _QUOTED_OR_ORDER_BY.sub(lambda match: match[1] or "", query).strip()
        # Oldest first, so that an issue created meanwhile does not shift the pages.
        self._query = f"{self._filter} ORDER BY created ASC, key ASC"
        self._columns = dict(_COLUMNS)

    def run(self) -> None:
        # With an expired token, a search can succeed and list only the issues that anyone may see.
        self._ask(self._client.myself)
        self._add_severity_field()
        if self._client.cloud:
            self._read_by_token()
        elif not any(self._read_by_offset() for _ in range(_MOST_PASSES)):
            raise self._fetch.incomplete()
        keys = (record["Issue key"] for record in self._fetch.result.issues.values())
        projects = sorted({key.rpartition("-")[0] for key in keys})
        self._fetch.result.name = " and ".join(projects[:2])
        self._read_versions(projects)
        self._ask(self._client.myself)

    def _add_severity_field(self) -> None:
        """Severity is a custom field, whose id differs from site to site."""
        for field in self._ask(self._client.get_all_fields):
            if field["name"].casefold() == "severity":
                self._columns[field["id"]] = "Custom field (Severity)"

    def _read_by_token(self) -> None:
        """Cloud: each page but the last names the next. A page may be empty before the end."""
        result, token = self._fetch.result, None
        used: set[str | None] = set()
        result.expected = self._ask(self._client.approximate_issue_count, self._filter)["count"]
        while token not in used:
            used.add(token)
            page = self._page(self._client.enhanced_jql, nextPageToken=token)
            self._keep(page["issues"])
            if page.get("isLast") or not (token := page.get("nextPageToken")):
                least = (result.expected or 0) * (1 - _COUNT_TOLERANCE) - _COUNT_SLACK
                if page.get("isLast", True) and len(result.issues) >= least:
                    return
                break
        raise self._fetch.incomplete()

    def _read_by_offset(self) -> bool:
        """Data Center: pages go by position. Returns whether no issue can have been skipped.

        When an issue leaves the query, later ones move up and one could fall between two pages.
        So each page starts with the last issue of the page before, and that is checked.
        """
        result, start = self._fetch.result, 0
        result.issues.clear()
        while True:
            page = self._page(self._client.jql, start=start)
            issues, total = page["issues"], page.get("total")
            if start and not (issues and issues[0]["id"] in result.issues):
                return False
            result.expected = total
            self._keep(issues)
            if total is not None and start + len(issues) >= total:
                return True
            if len(issues) <= 1:
                return total is None
            start += len(issues) - 1

    def _read_versions(self, projects: list[str]) -> None:
        """Note each version's date, unless two projects give the same name different dates."""
        result, found = self._fetch.result, defaultdict(set)
        for project in projects:
            for version in self._ask(self._client.get_project_versions, project):
                if day := version.get("releaseDate"):
                    found[version["name"]].add((bool(version.get("released")), day))
        for name, states in found.items():
            if len(states) == 1:
                [(is_released, day)] = states
                dates = result.ship_dates if is_released else result.planned_dates
                dates[name] = date.fromisoformat(day)

    def _page(self, search: Callable[..., requests.Response], **position: Any) -> dict[str, Any]:
        fields = list(self._columns)
        return self._ask(search, self._query, fields=fields, limit=_PAGE_SIZE, **position)

    def _keep(self, issues: list[dict[str, Any]]) -> None:
        self._fetch.add_page({issue["id"]: self._record(issue) for issue in issues})

    def _record(self, issue: dict[str, Any]) -> dict[str, Any]:
        record = {"Issue key": issue["key"]}
        for field, header in self._columns.items():
            value = issue["fields"].get(field)
            cell = _local_time(value) if field in _DATE_FIELDS else _names(value)
            record[header] = record.get(header) or cell  # A site may have several severity fields.
        # The category says whether a status of the team's own invention counts as done.
        status = issue["fields"].get("status") or {}
        return record | {"Status Category": (status.get("statusCategory") or {}).get("key")}

    def _ask(self, method: Callable[..., requests.Response], *args: Any, **kwargs: Any) -> Any:
        return self._caller.call(lambda: _reply(method(*args, **kwargs))).json


def _collect(fetch: Fetch, query: str) -> None:
    from atlassian import Jira

    def sign(request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = fetch.account.authorization
        return request

    with _SessionWithoutRedirects() as session:
        session.auth = sign  # Otherwise a ~/.netrc file would take the token's place.
        client = Jira(
            fetch.account.url,
            session=session,
            cloud=fetch.account.email is not None,
            timeout=TIMEOUT_SECONDS,
            advanced_mode=True,  # Its methods then return the response itself.
            retry_with_header=False,  # The caller waits instead, and shows that it is waiting.
        )
        _Search(fetch, client, query).run()


def _reply(response: requests.Response) -> Reply:
    """The response, as a 401 if its headers show that Jira served it to an anonymous user."""
    headers = {name.lower(): value for name, value in response.headers.items()}
    is_refused = re.search("AUTHENTICAT.*_(FAILED|DENIED)", headers.get("x-seraph-loginreason", ""))
    is_anonymous = response.status_code == 200 and headers.get("x-ausername") == "anonymous"
    return Reply(
        401 if is_refused or is_anonymous else response.status_code, headers, response.text
    )


def _local_time(moment: str | None) -> str | None:
    """The time on the account's own clock, with no offset, as Jira's export shows it."""
    return moment and f"{datetime.fromisoformat(moment):%Y-%m-%d %H:%M}"


def _names(value: Any) -> Any:
    """A field's value as the text that Jira shows for it, or a list of such texts."""
    if isinstance(value, list):
        return [_names(item) for item in value]
    return value.get("name", value.get("value")) if isinstance(value, dict) else value


TRACKER = Tracker(
    key="jira",
    title="Jira",
    library="atlassian",
    query_label="Jira query (JQL)",
    query_example="project = SHOP AND type = Bug",
    query_hint="Include closed issues too. Versions become releases.",
    collect=_collect,
)
