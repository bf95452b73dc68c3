import json
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.analysis.readiness.verdict_history import record_verdict
from dashboard.app import create_app
from dashboard.store import ANY, open_store
from dashboard.store.archive import export_project, import_project
from srgm_core import FailureData, InputError
from srgm_core.data.samples import SAMPLES
from tests import servers
from tests.dashboard.stored import put_unchecked


@pytest.fixture
def project():
    """The third of three releases, each of which names the one before, in a circle."""
    store = open_store()
    first = store.create("1.0", FailureData.from_failure_times([1.5, 4, 9], end=12))
    second = store.create("2.0", FailureData.from_counts([4, 2]), settings={"earlier": [first.id]})
    data = SAMPLES["simulated"].data
    chosen = {"earlier": [second.id]}
    third = store.create("3.0", data.until(3), {"column": "Found"}, settings=chosen)
    store.save_settings(first.id, ANY, earlier=[third.id])
    put_unchecked(third, **{"from a later version": {"kept": [1.5, "é"]}, "costs": "damaged"})
    store.save_data(third.id, data, {}, 1)
    return store.restore(third.id, 1, 2)


def test_an_export_comes_back_whole_in_another_store(either_database, project, monkeypatch, home):
    store = open_store()
    exported, history = export_project(store, project.id), store.versions(project.id)
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setenv("SRGM_HOME", str(home / "elsewhere"))
    other = open_store()
    imported = import_project(other, exported)
    [second] = other.earlier(imported)
    [first] = other.earlier(second)
    assert (first.name, second.name, other.earlier(first)) == ("1.0", "2.0", (imported,))
    assert other.versions(imported.id) == history
    relinked = {**project.stored_settings, "earlier": [second.id]}
    settings = project.settings.changed(earlier=[second.id])
    assert imported == replace(project, id=imported.id, settings=settings, stored_settings=relinked)


def test_importing_never_overwrites(project):
    store = open_store()
    assert import_project(store, export_project(store, project.id)).name == "3.0 (imported)"
    assert (store.get(project.id), len(store.projects())) == (project, 6)


def test_other_files_are_refused_with_the_cure(project):
    store = open_store()
    exported = export_project(store, project.id)
    cures = {
        b"week,defects\n1,4": "Upload page",
        exported[:-40]: "not a whole project file",
        b"[" * 100_000: "not a whole project file",
        exported.replace(b'"version":2', b'"version":3', 1): "Upgrade",
        exported.replace(b'"name":"1.0"', b'"title":"1.0"'): "'name' is missing",
    }
    for content, cure in cures.items():
        with pytest.raises(InputError, match=cure):
            import_project(store, content)
    assert len(store.projects()) == 3


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_a_damaged_export_is_imported_whole_or_not_at_all(project, choices):
    store = open_store()
    document = json.loads(export_project(store, project.id))
    node = document["projects"]
    for _ in range(choices.draw(st.integers(1, 6))):
        if node and isinstance(node, dict | list):
            keys = list(node) if isinstance(node, dict) else range(len(node))
            parent, key = node, choices.draw(st.sampled_from(keys))
            node = parent[key]
    parent[key] = choices.draw(st.sampled_from([None, True, -1, 1e300, "", "\0", [], {}]))
    before = len(store.projects())
    try:
        import_project(store, json.dumps(document).encode())
    except InputError:
        assert len(store.projects()) == before
    else:
        assert len(store.projects()) == before + 3


def test_the_download_has_a_harmless_name():
    name = '../Über "3.0"\r\n<b>; x=1'
    project = open_store().create(name, FailureData.from_counts([1]))
    client = create_app(local=True).server.test_client()
    disposition = client.get(f"/projects/{project.id}/export").headers["Content-Disposition"]
    assert disposition.startswith("attachment; filename=uber-3-0-b-x-1.srgm.json;")
    assert client.get("/projects/missing/export").status_code == 404


def test_the_example_in_the_manual_imports():
    manual = (servers.ROOT / "docs" / "store.md").read_text(encoding="utf-8")
    example = manual.split("```json")[1].split("```")[0]
    assert import_project(open_store(), example.encode()).data.total == 16


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"settings":{', '"settings":{"' + "k" * 65 + '":1,', "impossible name"),
        ('"settings":{', '"settings":{"a\\u0000":1,', "impossible name"),
        ('"restored_from":1', '"restored_from":3', "out of order"),
        ('{"version":2,', '{"version":5,', "out of order"),
        ('"data":[{', '"data":[],"was":[{', "no data"),
        ('"projects":[', '"projects":[],"was":[', "appear once"),
    ],
)
def test_each_kind_of_damage_is_named(project, old, new, cause):
    store = open_store()
    with pytest.raises(InputError, match=cause):
        import_project(store, export_project(store, project.id).replace(old.encode(), new.encode()))


def test_an_import_is_at_its_newest_version_and_refuses_a_verdict_on_an_impossible_one():
    store = open_store()
    project = store.create("Atlas", FailureData.from_counts([1]))
    record_verdict(store.save_data(project.id, FailureData.from_counts([2]), {}, 1))
    document = json.loads(export_project(store, project.id))
    assert import_project(store, json.dumps(document).encode()).data.total == 2
    for version in (0, 2**31):
        document["projects"][0]["verdicts"][0]["version"] = version
        with pytest.raises(InputError, match="impossible data version"):
            import_project(store, json.dumps(document).encode())
