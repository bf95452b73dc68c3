"""One export updates every release of a product, all or none."""

from contextlib import nullcontext
from datetime import date, timedelta

import pytest

from dashboard.analysis.projects.exports import DataAndReading, Export
from dashboard.analysis.projects.shipping import mark_shipped, start_next_release
from dashboard.analysis.projects.unattended_update import FewerDefects, update_unattended
from dashboard.analysis.projects.weekly_update import create_project, save_update, update_project
from dashboard.store import ANY, Conflict, Store, open_store
from srgm_core import InputError
from srgm_core.reading import Question
from tests.dashboard.test_products import COUNTS, END_OF_WEEK_10, LAX, STRICT, product, weekly

SHIPPED = [*COUNTS[:10], 9, 5]


def export_of(releases):
    each = {
        name: DataAndReading(weekly(counts), {"releases": [name]})
        for name, counts in releases.items()
    }
    return Export(DataAndReading(weekly([999]), {}), each)


def as_csv(counts, start=None):
    weeks = (start + timedelta(weeks=n) if start else n + 1 for n in range(len(counts)))
    rows = (f"{week},{count}" for week, count in zip(weeks, counts, strict=True))
    return "\n".join(["Week,Defects found", *rows]).encode()


def totals(project):
    return {each.release.version_name: each.data.total for each in open_store().releases(project)}


def test_an_update_says_how_the_verdict_moved_and_a_repeat_saves_nothing():
    first = create_project("Atlas", as_csv(COUNTS[:11]), settings={"criterion": STRICT})
    update = update_project(first.project, as_csv(COUNTS), settings={"criterion": LAX})
    [moved] = update.releases
    assert (moved.before, moved.after.state) == (first.releases[0].after, "ready")
    [line] = update.lines()
    assert f"156 defects up to week 12. {moved.after.headline}" in line
    assert f"It was “{moved.before.label}”" in line
    again = update_project(update.project, as_csv(COUNTS))
    assert (again.changed, again.project.version) == (False, 2)


def test_a_file_that_needs_a_question_answered_saves_nothing():
    project = create_project("Atlas", as_csv(COUNTS)).project
    with pytest.raises(Question):
        update_project(project, b"Week,Alpha,Beta\n1,9,4\n2,5,7\n3,6,1\n", settings={"sample": "x"})
    assert open_store().get(project.id) == project


def test_every_release_is_updated_and_a_new_one_is_added(either_database):
    current = product([9, 5], [9, 5])
    export = export_of({"1": SHIPPED, "2": [*SHIPPED, 3], "9": [*COUNTS, 2], "10": [1]})
    update = save_update(current, export)
    assert totals(current) == {"1": 163, "2": 166, "9": 158, "10": 1}
    assert [(each.project.name, each.is_new) for each in update.releases] == [
        ("Atlas 2", False),
        ("Atlas 9", False),
        ("Atlas 10", True),
    ]
    assert update.releases[0].project.data.released == 10


def test_a_failure_part_way_changes_no_release(either_database, monkeypatch):
    current = product([9, 5])
    before = open_store().releases(current)
    monkeypatch.setattr(Store, "add_release", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        save_update(current, export_of({"1": [*SHIPPED, 3], "9": [*COUNTS, 2], "10": [1]}))
    assert open_store().releases(current) == before


def test_an_update_does_not_overwrite_a_newer_one():
    current = product([9, 5])
    save_update(current, export_of({"9": [*COUNTS, 2]}))
    with pytest.raises(Conflict):
        save_update(current, export_of({"1": [*SHIPPED, 3], "9": [*COUNTS, 7]}))
    assert totals(current) == {"1": 163, "9": 158}


def test_a_filtered_export_does_not_empty_the_other_releases():
    current = product([9, 5])
    update = save_update(current, export_of({"1": [2], "9": [*COUNTS, 2]}))
    assert totals(current) == {"1": 163, "9": 158}
    assert "only 2 of its 163 defects" in update.lines()[-1]


def test_a_deleted_release_does_not_come_back():
    store, current = open_store(), product([9, 5])
    export = export_of({"0": [5], "1": SHIPPED, "9": COUNTS, "10": [1]})
    store.delete(save_update(current, export).releases[-1].project.id)
    assert not save_update(current, export).changed
    assert list(totals(current)) == ["1", "9"]


def test_another_products_export_is_refused():
    with pytest.raises(InputError, match=r"versions 5\.0 and 6\.0"):
        save_update(product([9, 5]), export_of({"5.0": COUNTS, "6.0": COUNTS}))


def test_a_started_release_takes_the_trackers_name_for_it():
    current = product()
    following = start_next_release(mark_shipped(current, END_OF_WEEK_10, ANY), "Autumn")
    updated = save_update(following, export_of({"9": COUNTS, "9.1": [4, 6]})).project
    assert (updated.name, updated.awaits_data, updated.data.total) == ("Atlas 9.1", False, 10)


def test_the_trackers_dates_ship_a_release_but_never_move_the_users():
    store, current = open_store(), product([9, 5])
    current = store.save_settings(current.id, ANY, criterion=LAX)
    dates = {"1": date(2026, 2, 2), "9": date(2026, 3, 20), "10": date.today() + timedelta(days=30)}
    export = export_of({"1": SHIPPED, "9": COUNTS, "10": [1]})
    save_update(current, export, release_dates=dates)
    first, ninth, tenth = (each.settings for each in store.releases(current))
    assert (first.shipped.date, ninth.shipped.date) == (END_OF_WEEK_10.date, dates["9"])
    assert ninth.shipped.forecast is not None
    assert (tenth.plan.date, tenth.criterion) == (dates["10"], LAX)


def test_a_planned_date_of_the_users_own_outlasts_the_trackers():
    current = open_store().save_settings(product().id, ANY, plan={"date": "2026-05-01"})
    later = {"9": date.today() + timedelta(days=30)}
    update = save_update(current, export_of({"9": COUNTS}), release_dates=later)
    assert update.project.settings.plan.date == date(2026, 5, 1)


def test_the_user_may_replace_their_own_releases_data_with_much_less():
    assert save_update(product(), export_of({"9": [2]})).project.data.total == 2


def test_a_stale_update_is_refused_even_if_it_only_changes_another_release():
    current = product([9, 5])
    save_update(current, export_of({"9": [*COUNTS, 2]}))
    with pytest.raises(Conflict):
        save_update(current, export_of({"1": [*SHIPPED, 3], "9": COUNTS}))


def test_a_trackers_date_of_today_has_shipped_for_old_and_new_releases_alike():
    current, today = product(), date.today()
    export = export_of({"9": COUNTS, "10": [1]})
    save_update(current, export, release_dates={"9": today, "10": today}, settings={"sample": "x"})
    settings = [each.settings for each in open_store().releases(current)]
    assert [(each.shipped.date, each.sample) for each in settings] == [(today, "x")] * 2


def test_a_files_only_version_is_the_projects_own_unless_earlier_files_named_versions():
    store, current = open_store(), product([9, 5])
    only = export_of({"5.0": [*COUNTS, 2]}).releases
    save_update(current, Export(only["5.0"], only))
    assert totals(current) == {"1": 163, "9": 158}
    update = save_update(store.get(current.id), export_of({"6.0": [4]}))
    assert totals(current) == {"1": 163, "9": 158, "6.0": 4}
    assert update.notes == ("This export has no defects of Atlas 9.",)


@pytest.mark.parametrize(
    ("had", "has", "is_refused"), [(100, 90, False), (100, 89, True), (10, 7, False), (10, 6, True)]
)
def test_with_nobody_looking_a_tenth_or_three_defects_may_be_lost(had, has, is_refused):
    project = open_store().create("Atlas", weekly([had]))
    with pytest.raises(FewerDefects) if is_refused else nullcontext():
        update_unattended(project, as_csv([has - 2, 2]))
    assert open_store().get(project.id).data.total == (had if is_refused else has)


def test_another_release_may_lose_half_of_its_defects_and_keeps_the_users_name_for_it():
    store, current = open_store(), product([9, 6])
    store.rename_version(store.releases(current)[0].id, "v1.0.0")
    update = save_update(current, export_of({"1.0": [82], "9": COUNTS, "10": [1]}))
    assert totals(current) == {"v1.0.0": 82, "9": 156, "10": 1}
    assert [line.split(":")[0] for line in update.lines()] == ["Atlas v1.0.0", "Atlas 10 (new)"]
