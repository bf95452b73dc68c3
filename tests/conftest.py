import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test away from the user's own projects and servers."""
    folder = tmp_path / "srgm-home"
    monkeypatch.setenv("SRGM_HOME", str(folder))
    for name in ("DATABASE_URL", "REDIS_URL", "SRGM_PASSWORD"):
        monkeypatch.delenv(name, raising=False)
    return folder
