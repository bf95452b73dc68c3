from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from itertools import product

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from dashboard.config import SetupError
from dashboard.store import ANY, Conflict, NotFound, database, open_store, schema, sign_in
from srgm_core import FailureData, InputError

WEEK_3 = FailureData.from_counts([9, 5, 2], unit="week", start=date(2026, 3, 2))
WEEK_4 = FailureData.from_counts([9, 5, 2, 1], unit="week", start=date(2026, 3, 2))


@pytest.fixture
def store(either_database):
    return open_store()


@pytest.fixture
def project(store):
    return store.create("Atlas", WEEK_3, {"column": "Found"})


def test_a_project_comes_back_as_it_was_saved(store, project):
    assert store.projects() == [store.get(project.id)] == [project]
    assert (project.name, project.data, project.reading) == ("Atlas", WEEK_3, {"column": "Found"})
    assert abs(project.saved_at - datetime.now(UTC)) < timedelta(hours=0.25)


def test_an_unknown_id_is_not_found(store):
    attempts = store.get, store.versions, store.delete, store.undelete, store.erase
    for attempt, id in product(attempts, ["a" * 14, "", "\0", None, ["a"]]):
        with pytest.raises(NotFound):
            attempt(id)


def test_restoring_adds_a_version_and_loses_none(store, project):
    store.save_data(project.id, WEEK_4, {}, expected_version=1)
    restored = store.restore(project.id, 1, expected_version=2)
    assert (restored.version, restored.data, restored.reading) == (3, WEEK_3, project.reading)
    history = [(kept.data, kept.restored_from) for kept in store.versions(project.id)]
    assert history == [(WEEK_3, 1), (WEEK_4, None), (WEEK_3, None)]
    with pytest.raises(NotFound, match="no version 9"):
        store.restore(project.id, 9, expected_version=3)


@pytest.mark.parametrize(
    "edit",
    [
        lambda store, id, n: store.save_data(id, WEEK_4, {"by": n}, expected_version=1),
        lambda store, id, n: store.save_settings(id, {}, plan={"pace": n}),
        lambda store, id, n: store.rename(id, f"Atlas {n}", expected="Atlas"),
    ],
    ids=["data", "setting", "name"],
)
def test_of_people_editing_at_once_one_wins_and_the_rest_are_told(store, project, edit):
    with ThreadPoolExecutor(6) as pool:
        edits = [pool.submit(edit, store, project.id, n) for n in range(6)]
    [winner] = [done for done in edits if not isinstance(done.exception(), Conflict)]
    assert store.get(project.id) == winner.result()


def test_a_deleted_project_is_hidden_until_it_is_brought_back(store, project):
    later = store.create("Atlas 2", WEEK_4, settings={"earlier": [project.id]})
    store.delete(project.id)
    assert (store.projects(), store.earlier(later)) == ([later], ())
    with pytest.raises(NotFound):
        store.save_settings(project.id, ANY, process="continuous")
    assert store.undelete(project.id) == project
    assert store.earlier(later) == (project,)


def test_only_a_deleted_project_can_be_erased(store, project):
    store.save_settings(project.id, ANY, process="continuous")
    with pytest.raises(NotFound):
        store.erase(project.id)
    store.delete(project.id)
    assert [gone.name for gone in store.deleted()] == ["Atlas"]
    store.erase(project.id)
    assert store.deleted() == store.projects() == []


def test_names_are_kept_on_one_line(store, project):
    assert store.rename(project.id, " <b>Ü\0\n2</b>\ud800 ").name == "<b>Ü 2</b>"
    with pytest.raises(InputError, match="no name"):
        store.rename(project.id, " \t")


def test_the_migrations_build_the_schema_that_the_code_uses(store):
    with store.engine.connect() as connection:
        context = MigrationContext.configure(connection)
        assert context.get_current_revision() == schema.REVISION
        assert compare_metadata(context, schema.metadata) == []


def test_a_store_from_a_newer_version_is_refused(store):
    with store.engine.begin() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    database.close()
    with pytest.raises(SetupError, match="newer version"):
        open_store()


def test_the_file_is_private_even_in_a_folder_that_is_not(home):
    home.mkdir(mode=0o755)
    open_store()
    assert (home / "projects.sqlite").stat().st_mode & 0o077 == 0


def test_a_damaged_store_is_explained_and_left_as_it_is(home):
    home.mkdir()
    (home / "projects.sqlite").write_bytes(b"junk" * 999)
    with pytest.raises(SetupError, match="restore a backup"):
        open_store()
    assert (home / "projects.sqlite").read_bytes() == b"junk" * 999


def test_releases_are_kept_in_the_order_in_which_they_were_placed(store, project):
    first = store.start_product(project.id, "Atlas", "3")
    for version, oldest in (("4", False), ("2", True), ("5", False), ("1", True)):
        store.add_release(first, version, WEEK_3, oldest=oldest)
    names = store.version_names(first)
    assert [names[position] for position in sorted(names)] == ["1", "2", "3", "4", "5"]


def test_of_people_adding_the_same_release_at_once_one_succeeds(store, project):
    first = store.start_product(project.id, "Atlas", "1")
    with ThreadPoolExecutor(6) as pool:
        added = [pool.submit(store.add_release, first, "2", WEEK_3) for _ in range(6)]
    assert sum(isinstance(each.exception(), InputError) for each in added) == 5
    assert len(store.releases(first)) == 2


def test_servers_that_start_together_get_one_secret(store):
    with ThreadPoolExecutor(6) as pool:
        [secret] = set(pool.map(lambda _: sign_in.shared_secret(), range(6)))
    assert len(secret) == 64


def test_a_right_password_does_not_count_towards_the_limit(store):
    for _ in range(sign_in.ATTEMPTS_PER_CLIENT):
        sign_in.forget_attempt(sign_in.record_attempt("127.0.0.1"))
    assert sign_in.record_attempt("127.0.0.1") is not None
