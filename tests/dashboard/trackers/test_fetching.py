"""Fetching from each tracker: all of the issues, or an error and none."""

import logging
import ssl
from datetime import date

import flask
import pytest

from dashboard import trackers
from dashboard.app import create_app
from dashboard.config import SetupError
from dashboard.trackers import TrackerError, retries
from tests import servers
from tests.dashboard.trackers.stand_ins import (
    PRIVATE_TITLE,
    TOKEN,
    GitHub,
    JiraCloud,
    JiraDataCenter,
    StandIn,
    simulated_rows,
)

NOON_SINCE_1970 = 1_704_110_400  # The time on every stand-in's clock.


def fetch(stand_in, query=None, **options):
    return trackers.TRACKERS[stand_in.key].fetch(query or stand_in.query, **options)


def test_every_page_is_fetched_with_the_releases_dates_and_no_titles(tracker, pauses):
    tracker.shipped, tracker.planned = {"4.0": date(2024, 2, 1)}, {"5.0": date(2024, 6, 3)}
    seen = []
    fetched = fetch(tracker, on_progress=seen.append)
    assert sorted(map(int, fetched.issues)) == list(range(1, 71))
    assert (fetched.ship_dates, fetched.planned_dates) == (tracker.shipped, tracker.planned)
    assert (len(seen), seen[0].issues, seen[-1].issues, pauses) == (4, 20, 70, [])
    assert PRIVATE_TITLE not in repr(fetched)


def test_no_issues_at_all_is_an_error(tracker):
    tracker.rows = []
    with pytest.raises(TrackerError, match="found no issues"):
        fetch(tracker)


@pytest.mark.parametrize("page", [None, 3])
def test_an_expired_token_is_named_even_where_the_search_answers_200(tracker, page):
    def expire():
        tracker.token = "a newer one"

    tracker.on_page(page, expire) if page else expire()
    with pytest.raises(TrackerError, match=rf"expired.*SRGM_{tracker.key.upper()}_TOKEN"):
        fetch(tracker)


@pytest.mark.parametrize(
    ("kind", "status", "headers", "least_pause"),
    [
        (JiraCloud, 429, {"Retry-After": "90"}, 90),
        (JiraCloud, 429, {"X-RateLimit-Reset": "2024-01-01T12:02Z"}, 121),
        (JiraCloud, 503, {"Retry-After": "7"}, 7),
        (JiraCloud, 429, {}, 60),
        (JiraDataCenter, 429, {"Retry-After": "4", "X-RateLimit-Remaining": "0"}, 4),
        (GitHub, 403, {"Retry-After": "30"}, 30),
        (
            GitHub,
            403,
            {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": NOON_SINCE_1970 + 200},
            201,
        ),
        (GitHub, 403, {"X-RateLimit-Remaining": "12"}, 60),
        (GitHub, 502, {}, 1),
    ],
)
def test_a_busy_tracker_is_waited_for(serve, pauses, kind, status, headers, least_pause):
    tracker, seen = serve(kind), []
    tracker.on_page(2, lambda: ({"message": "A secondary rate limit was hit"}, status, headers))
    assert len(fetch(tracker, on_progress=seen.append).issues) == 70
    [pause] = pauses
    assert least_pause <= pause <= 1.3 * least_pause
    assert pause in [progress.pause_seconds for progress in seen]


def test_no_request_follows_the_last_one_that_the_limit_allows(serve):
    tracker = serve(GitHub)
    spent = {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": NOON_SINCE_1970 + 2999}
    tracker.on_page(1, lambda: ([], spent))
    with pytest.raises(TrackerError, match="Try again in 50 minutes"):
        fetch(tracker)
    assert len(tracker.requests) == 1


@pytest.mark.parametrize(
    ("answer", "message", "attempts"),
    [
        (("", 500), "error 500", 5),
        (("", 429, {"Retry-After": "1"}), "limiting", 5),
        (({"message": "Resource not accessible"}, 403), "may not see it.*not accessible", 1),
        (("<html>Sign in</html>", 200), "something other than data", 1),
        (("", 200), "something other than data", 1),
        (({}, 200), "something other than data|documented form", 1),
        (("[{", 200), "is not answering", 5),
    ],
)
def test_a_failure_part_way_gives_nothing(tracker, answer, message, attempts):
    def cut_off():
        response = flask.make_response(*answer)
        if response.data == b"[{":
            response.content_length = 99
        return response

    tracker.intercept = lambda: cut_off() if tracker.pages_asked >= 3 else None
    with pytest.raises(TrackerError, match=message):
        fetch(tracker)
    assert tracker.pages_asked == 2 + attempts


@pytest.mark.parametrize("status", [301, 302, 307])
@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_a_redirect_to_another_host_is_not_followed(tracker, status, name):
    with StandIn().serving() as other:
        elsewhere = other.url.replace("127.0.0.1", name)
        tracker.on_page(2, lambda: flask.redirect(elsewhere + flask.request.full_path, status))
        with pytest.raises(TrackerError, match="another address"):
            fetch(tracker)
    assert other.requests == []


def test_a_paging_link_to_another_host_is_not_followed(serve):
    tracker = serve(GitHub)
    with StandIn().serving() as other:
        tracker.on_page(2, lambda: ([], {"Link": f'<{other.url}/issues?after=20>; rel="next"'}))
        with pytest.raises(TrackerError, match="another address"):
            fetch(tracker)
    assert other.requests == []


def test_pages_that_lead_in_a_circle_end_the_fetch(serve):
    github, jira = serve(GitHub), serve(JiraCloud)
    github.intercept = lambda: ([], {"Link": f'<{flask.request.url}>; rel="next"'})
    jira.on_page(3, lambda: {"issues": [], "isLast": False, "nextPageToken": "20:opaque"})
    for tracker in (github, jira):
        with pytest.raises(TrackerError, match="stopped before"):
            fetch(tracker)


def test_a_renamed_repository_is_followed_and_a_wrong_name_is_explained(serve):
    tracker = serve(GitHub)
    assert len(fetch(tracker, "acme/old-name").issues) == 70
    with pytest.raises(TrackerError, match="no such thing"):
        fetch(tracker, "acme/unknown")
    for query in ("shop", "acme/..", "acme/shop/../../user", "acme/shop?x=", f"{tracker.url}/a/b"):
        with pytest.raises(TrackerError, match="owner and name"):
            fetch(tracker, query)


def test_an_empty_page_in_the_middle_is_not_the_end_of_jira_cloud(serve):
    tracker = serve(JiraCloud)
    tracker.on_page(2, lambda: {"issues": [], "isLast": False, "nextPageToken": "20:again"})
    assert len(fetch(tracker).issues) == 70


@pytest.mark.parametrize("page", [{"issues": [], "isLast": False}, {"issues": [], "isLast": True}])
def test_jira_cloud_stopping_short_of_its_own_count_is_an_error(serve, page):
    tracker = serve(JiraCloud)
    tracker.on_page(3, lambda: page)
    with pytest.raises(TrackerError, match="stopped before"):
        fetch(tracker)


def test_an_issue_deleted_meanwhile_does_not_hide_another_in_data_center(serve):
    tracker = serve(JiraDataCenter)
    tracker.on_page(3, lambda: tracker.rows.__delitem__(slice(5, 8)))
    keys = [record["Issue key"] for record in fetch(tracker).issues.values()]
    assert keys == [row["Issue key"] for row in tracker.rows]


def test_data_center_pages_that_stay_empty_before_the_total_are_an_error(serve):
    tracker = serve(JiraDataCenter)
    empty = {"issues": [], "total": 70}
    tracker.intercept = lambda: empty if flask.request.args.get("startAt", 0, int) > 30 else None
    with pytest.raises(TrackerError, match="stopped before"):
        fetch(tracker)


@pytest.mark.parametrize("kind", [JiraCloud, JiraDataCenter])
def test_jira_records_are_those_of_its_export(serve, kind):
    changes = {"Created": "07/Jan/24 11:59 PM", "Severity": "S1", "Affects Version/s": "4.0;5.0"}
    tracker = serve(kind, [simulated_rows(1)[0] | changes])
    [record] = fetch(tracker, f"{tracker.query} order by priority DESC").issues.values()
    assert record["Created"] == "2024-01-07 23:59"
    assert record["Custom field (Severity)"] == "S1"
    assert record["Affects Version/s"] == ["4.0", "5.0"]
    with pytest.raises(TrackerError, match="It said: Error in the JQL Query"):
        fetch(tracker, "project SHOP")


def test_too_many_issues_are_refused(tracker, monkeypatch):
    monkeypatch.setattr("dashboard.trackers.tracker.MOST_ISSUES", 50)
    with pytest.raises(TrackerError, match="over 50 issues"):
        fetch(tracker)


def test_the_token_is_in_no_message_or_log_even_if_the_tracker_echoes_it(tracker, caplog):
    sent = []

    def echo():
        sent.append(flask.request.headers["Authorization"].split()[1])
        return {"message": f"Bad header {sent[0]}, or {TOKEN}"}, 400

    tracker.on_page(2, echo)
    with caplog.at_level(logging.DEBUG), pytest.raises(TrackerError, match="Bad header") as failure:
        fetch(tracker)
    visible = f"{failure.value} {caplog.text} {trackers.TRACKERS[tracker.key].account()}"
    assert TOKEN not in visible
    assert sent[0] not in visible


@pytest.mark.parametrize("kind", [JiraCloud, GitHub])
def test_a_certificate_must_be_trusted(serve, kind, tmp_path, monkeypatch):
    certificate, authority = servers.certificate_for("127.0.0.1", tmp_path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    tracker = serve(kind, ssl_context=context)
    with pytest.raises(TrackerError, match="not trusted"):
        fetch(tracker)
    assert tracker.requests == []
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(authority))
    assert len(fetch(tracker).issues) == 70


def test_with_nothing_set_there_is_no_tracker(monkeypatch):
    monkeypatch.setattr(retries.Caller, "call", lambda *_: pytest.fail("a request was made"))
    assert trackers.available() == []
    for tracker in trackers.TRACKERS.values():
        with pytest.raises(TrackerError, match="not set up"):
            tracker.fetch(tracker.query_example)


@pytest.mark.parametrize(
    ("url", "token", "cure"),
    [
        ("", TOKEN, "Set both"),
        ("https://127.0.0.1", "", "Set both"),
        ("ftp://127.0.0.1", TOKEN, "https://"),
        ("http://127.0.0.2", TOKEN, "https://"),
        (f"https://user:{TOKEN}@127.0.0.1", TOKEN, "no user name"),
        ("https://127.0.0.1", f"{TOKEN}\nmore", "Copy it again"),
    ],
)
def test_a_server_with_a_tracker_set_up_wrongly_does_not_start(url, token, cure, monkeypatch):
    monkeypatch.setenv("SRGM_GITHUB_URL", url)
    monkeypatch.setenv("SRGM_GITHUB_TOKEN", token)
    with pytest.raises(SetupError, match=cure) as refusal:
        create_app(local=True)
    assert TOKEN not in str(refusal.value)
