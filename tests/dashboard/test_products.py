"""Products and their releases: recorded verdicts, shipping and the next release."""

from datetime import date, timedelta

import pytest
from sqlalchemy.exc import OperationalError

from dashboard.analysis.forecast import project_forecast
from dashboard.analysis.projects import shipping
from dashboard.analysis.readiness.verdict_history import previous_verdict, record_verdict
from dashboard.analysis.settings import suggested_criterion, suggestion_words
from dashboard.store import ANY, Conflict, Store, open_store
from dashboard.store.archive import export_project, import_project
from dashboard.store.settings import CriterionSetting, Moment, PlanSetting, Shipment
from srgm_core import FailureData, InputError
from srgm_core.forecasting import defects_after_shipping

COUNTS = [30, 26, 21, 18, 14, 12, 9, 8, 6, 5, 4, 3]
START = date(2026, 1, 5)
END_OF_WEEK_10 = Moment(date=date(2026, 3, 15))
STRICT, LAX = (CriterionSetting(defects=most, period=4) for most in (0, 500))


def weekly(counts, **options):
    return FailureData.from_counts(counts, unit="week", start=START, **options)


def product(*after_release):
    """Releases that shipped after week 10 and then had these counts, and one still in test."""
    store = open_store()
    current = store.start_product(store.create("Atlas 9", weekly(COUNTS)).id, "Atlas", "9")
    for number, counts in reversed(list(enumerate(after_release, start=1))):
        added = store.add_release(current, f"{number}", weekly(COUNTS[:10] + counts), oldest=True)
        store.save_settings(added.id, ANY, shipped=Shipment(**dict(END_OF_WEEK_10)))
    return current


def test_a_verdict_stays_as_it_was_given(either_database):
    store = open_store()
    project = store.create("Atlas", weekly(COUNTS[:11]), settings={"criterion": STRICT})
    given = record_verdict(project)
    store.save_data(project.id, weekly(COUNTS), {}, 1)
    relaxed = store.save_settings(project.id, ANY, criterion=LAX)
    now = record_verdict(relaxed)
    assert (given.state, now.state) == ("not-yet", "ready")
    assert (previous_verdict(relaxed), given.criterion, given.found) == (given, STRICT, 153)
    assert store.verdicts(project.id) == [given, now]


def test_looking_again_adds_no_record_and_a_change_on_the_same_day_replaces_it():
    store = open_store()
    project = store.create("Atlas", weekly(COUNTS), settings={"criterion": STRICT})
    last_week = record_verdict(project).changed(day=date.today() - timedelta(days=7))
    other = store.create("Atlas", weekly(COUNTS), settings={"criterion": STRICT})
    store.add_verdict(other.id, last_week)
    assert (record_verdict(other), store.verdicts(other.id)) == (last_week, [last_week])
    for each in (project, other):
        record_verdict(store.save_settings(each.id, ANY, criterion=LAX))
    assert [verdict.state for verdict in store.verdicts(project.id)] == ["ready"]
    assert [verdict.state for verdict in store.verdicts(other.id)] == ["not-yet", "ready"]


def test_shipping_freezes_the_forecast_of_that_day_without_hindsight():
    store = open_store()
    on_the_day = store.create("On the day", weekly(COUNTS[:10]))
    late = store.create("Marked late", weekly([*COUNTS[:10], 90, 120]))
    expected = project_forecast(on_the_day).after_release([0.05, 0.5, 0.95], 4).tolist()
    for project in (on_the_day, late):
        shipping.mark_shipped(project, END_OF_WEEK_10, project.seen)
        updated = store.save_data(project.id, weekly([*COUNTS[:10], 50, 60, 70]), {}, 1)
        frozen = updated.settings.shipped.forecast
        assert (frozen.times[3], [frozen.low[3], frozen.middle[3], frozen.high[3]]) == (4, expected)
        assert (updated.data.released, record_verdict(updated)) == (10, None)
    assert store.save_settings(late.id, ANY, shipped=None).data.released is None


@pytest.mark.parametrize(
    ("day", "cause"),
    [(None, "missing"), (date(2200, 1, 1), "still to come"), (date(2025, 1, 1), "before the data")],
)
def test_an_impossible_ship_date_is_refused(day, cause):
    project = open_store().create("Atlas", weekly(COUNTS))
    with pytest.raises(InputError, match=cause):
        shipping.mark_shipped(project, Moment(date=day), project.seen)


def test_two_people_cannot_ship_on_different_days():
    project = open_store().create("Atlas", weekly(COUNTS))
    shipping.mark_shipped(project, END_OF_WEEK_10, project.seen)
    with pytest.raises(Conflict):
        shipping.mark_shipped(project, Moment(date=date(2026, 3, 20)), project.seen)


def test_the_next_release_carries_the_settings_and_learns_from_the_last(either_database):
    store = open_store()
    plan = PlanSetting(date=date(2026, 3, 15), pace=2, field_use=3)
    settings = {"process": "release-cycle", "criterion": LAX, "plan": plan}
    first = store.create(
        "Atlas 4.9", weekly(COUNTS), settings=settings | {"pinned_model": {"model": "gamma"}}
    )
    first = shipping.mark_shipped(first, END_OF_WEEK_10, first.seen)
    second = shipping.start_next_release(first, shipping.suggested_version_name(first))
    assert (second.name, second.awaits_data) == ("Atlas 4.10", True)
    assert second.stored_settings.keys() == settings.keys()
    assert (second.settings.criterion, second.settings.plan) == (LAX, PlanSetting(field_use=3))
    assert [(each.id, each.data.released) for each in store.earlier(second)] == [(first.id, 10)]
    assert shipping.start_next_release(first, "A second click") == second


def test_the_limit_is_suggested_from_the_shipped_releases():
    current = product([9, 5, 3, 2, 40], [4, 4, 2, 1], [70, 1])
    assert suggested_criterion(current).defects == 19
    assert "last 2 releases had: 19 and 11" in suggestion_words(current)


def test_defects_after_shipping_are_counted_in_any_unit():
    mid_week = weekly([10, 8, 6, 4], released=1.5)
    daily = FailureData.from_counts([1] * 30, unit="day", released=3)
    times = FailureData.from_failure_times([1, 2, 3, 4, 5], unit="week", released=2)
    sprints = FailureData.from_counts([1] * 9, unit="sprint", released=3)
    earlier = [mid_week, daily, times, sprints, weekly(COUNTS)]
    assert defects_after_shipping(mid_week, earlier, 2) == [4 + 6 + 2, 14, 2]


def test_a_product_is_exported_whole(either_database):
    store, current = open_store(), product([9], [4])
    verdict = record_verdict(current)
    imported = import_project(store, export_project(store, current.id))
    assert imported.release.product_name == "Atlas (imported)"
    assert [each.release.version_name for each in store.releases(imported)] == ["1", "2", "9"]
    assert [each.data for each in store.earlier(imported)] == [
        each.data for each in store.earlier(current)
    ]
    assert store.verdicts(imported.id) == [verdict]


def test_a_product_is_renamed_with_its_releases_and_goes_with_the_last_of_them(either_database):
    store, current = open_store(), product([9])
    record_verdict(current)
    store.rename_product(current, "Borealis", expected="Atlas")
    assert [each.name for each in store.releases(current)] == ["Borealis 1", "Borealis 9"]
    with pytest.raises(InputError, match="already has a release"):
        store.add_release(current, "9", current.data)
    for each in store.releases(current):
        store.delete(each.id)
        store.erase(each.id)
    with store.connect() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM products").scalar() == 0


def test_only_older_releases_with_a_ship_date_and_data_before_it_are_learned_from():
    store, current = open_store(), product([9], [8], [7], [6])
    dated, undated, too_early, last, _ = store.releases(current)
    store.save_settings(undated.id, ANY, shipped=Shipment())
    store.save_settings(too_early.id, ANY, shipped=Shipment(date=START - timedelta(days=30)))
    assert store.earlier(current) == (dated, last)
    assert store.earlier(dated) == ()


def test_only_the_last_five_releases_suggest_the_limit():
    current = product([99, 0, 0, 0], *([count, 0, 0, 0] for count in range(1, 6)))
    assert suggested_criterion(current).defects == 5


def test_undoing_a_shipment_leaves_no_ship_date_in_edited_data():
    store = open_store()
    shipped = shipping.mark_shipped(store.create("Atlas", weekly(COUNTS)), END_OF_WEEK_10, ANY)
    store.save_data(shipped.id, shipped.data.until(11), {}, shipped.version)
    assert store.save_settings(shipped.id, ANY, shipped=None).data.released is None


def test_shipping_judges_that_day_and_hands_on_what_the_next_release_lacks():
    store, current = open_store(), product()
    following = store.add_release(current, "10", weekly([1]))
    store.save_settings(following.id, ANY, process="continuous")
    plan = PlanSetting(date=date(2026, 12, 1))
    current = store.save_settings(current.id, ANY, process="test-phase", criterion=LAX, plan=plan)
    frozen = shipping.mark_shipped(current, END_OF_WEEK_10, ANY).settings.shipped.verdict
    assert frozen.plan.date == END_OF_WEEK_10.date
    carried = store.get(following.id).settings
    assert (carried.criterion, carried.process) == (LAX, "continuous")


def test_a_corrected_cell_does_not_hide_last_weeks_verdict():
    store = open_store()
    project = store.create("Atlas", weekly(COUNTS[:11]))
    last_week = record_verdict(project)
    record_verdict(store.save_data(project.id, weekly([*COUNTS[:11], 30]), {}, 1))
    assert previous_verdict(store.save_data(project.id, weekly(COUNTS), {}, 2)) == last_week


@pytest.mark.parametrize(
    ("planned", "label"),
    [(None, "Ready"), (date(2026, 3, 20), "Ready"), (date(2026, 4, 10), "On track")],
)
def test_shipping_after_the_last_data_records_the_verdict_that_was_shown(planned, label):
    settings = {"criterion": LAX, "plan": {"date": planned}}
    project = open_store().create("Atlas", weekly(COUNTS), settings=settings)  # To 29 March.
    shipment = shipping.shipment_at(project, Moment(date=date(2026, 4, 10)))
    assert shipment.verdict.label == record_verdict(project).label == label


def test_a_ship_date_may_be_tomorrow_in_the_users_time_zone_and_no_later():
    data, tomorrow = weekly(COUNTS), date.today() + timedelta(days=1)
    shipping.check_ship_date(data, Moment(date=tomorrow))
    shipping.check_ship_date(data, Moment(date=START))
    for day in (tomorrow + timedelta(days=1), START - timedelta(days=1)):
        with pytest.raises(InputError):
            shipping.check_ship_date(data, Moment(date=day))


@pytest.mark.parametrize(
    ("name", "in_file", "parts", "following"),
    [
        ("Web shop 3.09 (simulated)", [], ("Web shop (simulated)", "3.09"), "3.10"),
        ("Shop 5.0", ["5.0"], ("Shop", "5.0"), "5.1"),
        ("Shop", ["Autumn"], ("Shop", "Autumn"), ""),
        ("Shop", ["1.0", "2.0"], ("Shop", "1"), "2"),
    ],
)
def test_a_project_that_stands_alone_is_given_a_product_and_version(
    name, in_file, parts, following
):
    project = open_store().create(name, weekly(COUNTS), {"releases": in_file})
    assert shipping.split_name(project) == parts
    assert shipping.suggested_version_name(project) == following


def test_the_next_release_keeps_the_filters_and_not_the_last_ones_dates():
    reading = {"options": {"type": ["Bug"], "start": "2026-01-05", "release": "1"}, "notes": ["x"]}
    first = open_store().create("Atlas", weekly(COUNTS), reading)
    for name in (" ", "x" * 41):
        with pytest.raises(InputError, match="Name the next release"):
            shipping.start_next_release(first, name)
    second = shipping.start_next_release(first, "2")
    assert second.reading == {"options": {"type": ["Bug"]}, "awaits_data": True}
    assert (second.data.total, record_verdict(second)) == (0, None)
    assert shipping.shipment_at(second, Moment(time=1)) == Shipment(time=1)


def test_renaming_changes_only_the_names_that_follow_the_product_and_version():
    store, current = open_store(), product([9])
    store.rename(store.releases(current)[0].id, "The old one")
    store.rename_product(current, "Borealis", expected="Atlas")
    for each, version in zip(store.releases(current), ("v1", "V9"), strict=True):
        store.rename_version(each.id, version)
    store.rename_version(current.id, "v9")
    assert [(each.name, each.release.version_name) for each in store.releases(current)] == [
        ("The old one", "v1"),
        ("Borealis v9", "v9"),
    ]
    with pytest.raises(InputError, match="already has a release"):
        store.rename_version(current.id, "V1")
    with pytest.raises(Conflict):
        store.rename_product(current, "Cassini", expected="Atlas")
    with pytest.raises(Conflict):
        store.start_product(current.id, "Cassini", "1")


def test_a_verdict_with_no_limit_is_recorded_as_what_it_showed():
    store = open_store()
    backlog = weekly(COUNTS, fixed=[0] * len(COUNTS))
    projects = [
        store.create("No limit", weekly(COUNTS)),
        store.create("Too little", weekly([1])),
        store.create("Blocked", backlog, settings={"criterion": {"open_defects": 0}}),
        store.create("Early", backlog.until(1), settings={"criterion": {"open_defects": 0}}),
    ]
    states = [record_verdict(project).state for project in projects]
    assert states == ["no-limit", "cannot-tell", "not-yet", "not-yet"]


def test_a_store_that_cannot_be_written_to_still_gives_the_verdict(monkeypatch):
    def refuse(*_):
        raise OperationalError("INSERT", {}, OSError("The disk is full"))

    project = open_store().create("Atlas", weekly(COUNTS))
    monkeypatch.setattr(Store, "add_verdict", refuse)
    assert record_verdict(project).found == sum(COUNTS)


def test_erasing_a_release_removes_its_rows_and_nothing_else():
    store, current = open_store(), product([9])
    older = store.releases(current)[0]
    record_verdict(store.save_settings(current.id, ANY, criterion=LAX))
    store.delete(current.id)
    store.erase(current.id)
    assert store.projects() == [older]
    with store.connect() as connection:
        for table in ("settings", "data_versions", "verdicts", "releases"):
            left = connection.exec_driver_sql(f"SELECT project_id FROM {table}").scalars()
            assert current.id not in set(left)


def test_a_recorded_verdict_holds_the_open_counts_and_the_sign_off():
    groups, fixes = ({"severity": {"Blocker": each}} for each in (COUNTS, [*COUNTS[:11], 1]))
    data = weekly(COUNTS, fixed=fixes["severity"]["Blocker"], groups=groups, fixed_groups=fixes)
    criterion = LAX.changed(open_severities={"Blocker": 5})
    verdict = record_verdict(open_store().create("Atlas", data, settings={"criterion": criterion}))
    assert (verdict.open_by_severity, verdict.conditions[0].value_now) == ({"Blocker": 2}, 2)
    assert verdict.sign_off == verdict.as_of == Moment(date=date(2026, 3, 29))


def test_half_a_year_is_frozen_at_shipping():
    shipment = shipping.shipment_at(product(), END_OF_WEEK_10)
    assert shipment.forecast.times == tuple(range(1, 27))
