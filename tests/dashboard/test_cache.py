import os
import shutil
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest

from dashboard.cache import cached, keys
from srgm_core import FailureData


@dataclass(frozen=True)
class Question:
    releases: tuple


@pytest.fixture
def runs():
    return []


@pytest.fixture
def ramp(runs):
    @cached
    def ramp(about, size=20_000):
        runs.append(about)
        time.sleep(0.01)
        return np.arange(size)

    return ramp


def files_in(home):
    return [file for file in (home / "cache").rglob("*") if file.is_file()]


def test_equal_content_is_worked_out_once(ramp, runs):
    def question(*counts):
        return Question((FailureData.from_counts(counts),))

    assert ramp.peek(question(3, 1)) is None
    ramp(question(3, 1))
    ramp(about=question(3, 1), size=20_000)
    assert len(ramp.peek(question(3, 1))) == 20_000
    ramp(question(3, 2))
    assert runs == [question(3, 1), question(3, 2)]


def test_different_arguments_never_share_a_key():
    long = np.zeros(5000)
    different = [1, "1", b"1", (1,), {1}, {1: 1}, None, long, np.insert(long[1:], 2500, 1)]
    assert len({keys.key_for(value) for value in different}) == len(different)
    with pytest.raises(TypeError, match="cache key"):
        keys.key_for(lambda: 1)


def test_new_code_does_not_see_old_results(ramp, runs, monkeypatch):
    ramp("a")
    monkeypatch.setattr(keys, "code_digest", lambda: "the next release")
    ramp("a")
    assert runs == ["a", "a"]


def test_callbacks_that_arrive_together_share_the_work(ramp, runs):
    with ThreadPoolExecutor(4) as pool:
        assert [len(result) for result in pool.map(ramp, "aaaa")] == [20_000] * 4
    assert runs == ["a"]


def _flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "folder deleted": lambda home: shutil.rmtree(home / "cache"),
    "files deleted": lambda home: [file.unlink() for file in files_in(home)],
    "emptied": lambda home: [file.write_bytes(b"") for file in files_in(home)],
    "overwritten": lambda home: [file.write_bytes(b"junk" * 9000) for file in files_in(home)],
    "one bit": lambda home: [f.write_bytes(_flip_a_bit(f.read_bytes())) for f in files_in(home)],
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_damage_costs_one_recomputation_and_nothing_else(ramp, runs, home, damage):
    ramp("a")
    damage(home)
    for _ in range(3):
        assert (ramp("a") == np.arange(20_000)).all()
    assert runs == ["a", "a"]
    assert stat.S_IMODE((home / "cache").stat().st_mode) == 0o700


def test_a_folder_that_others_could_write_to_is_emptied(ramp, runs, home):
    ramp("a")
    (home / "cache").chmod(0o777)
    assert ramp.peek("a") is None
    assert stat.S_IMODE((home / "cache").stat().st_mode) == 0o700


def test_another_users_folder_is_neither_read_nor_touched(ramp, runs, home, monkeypatch):
    ramp("a")
    before = files_in(home)
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    assert len(ramp("a")) == 20_000
    assert (runs, files_in(home)) == (["a", "a"], before)
