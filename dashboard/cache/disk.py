"""Opening a diskcache in a private folder. One that is deleted or damaged is made anew."""

import atexit
import logging
import os
import shutil
import stat
import tempfile
import threading
from pathlib import Path

import diskcache

from dashboard import config

log = logging.getLogger(__name__)

LEAST_FREE_BYTES = 16 * 2**20
"""With less free space the disk counts as full: a large save and its journal may not fit."""

_OPTIONS = {
    "size_limit": 2**29,  # 512 MB. A judgement.
    "timeout": 5,  # Seconds to wait for another writer, before working without the cache.
    # Nothing is memory-mapped: a mapped file that is cut short kills the process that reads it.
    "sqlite_mmap_size": 0,
    "sqlite_journal_mode": "delete",
    "sqlite_synchronous": 0,  # No wait for the disk: a lost entry is only worked out again.
}
_open: dict[Path, tuple[int | None, diskcache.Cache]] = {}
_opening = threading.Lock()


def open_cache(name: str) -> diskcache.Cache:
    """The cache called `name`. Ask for it at each use, since its files may have been replaced."""
    folder = _private_folder(config.home() / "cache") / name
    with _opening:
        inode, cache = _open.get(folder, (None, None))
        if inode is None or inode != _inode(folder):
            cache = _open_or_replace(folder)
            _open[folder] = _inode(folder), cache
        return cache


def check_writable() -> None:
    """Raise `OSError` if the data folder is full or read-only."""
    home = config.home()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    if (free := shutil.disk_usage(home).free) < LEAST_FREE_BYTES:
        raise OSError(f"{home} has only {free:,} bytes free")
    # Free space does not show a quota, a read-only mount or a wrong owner.
    with tempfile.TemporaryFile(dir=home, buffering=0) as probe:
        probe.write(b"probe")


def discard(name: str) -> None:
    """Throw away a damaged cache."""
    folder = _private_folder(config.home() / "cache") / name
    with _opening:
        _open.pop(folder, None)
        _remove(folder)


@atexit.register
def close() -> None:
    """Close this process's caches. They open again when they are next needed."""
    while _open:
        _, (_, cache) = _open.popitem()
        cache.close()


def _open_or_replace(folder: Path) -> diskcache.Cache:
    try:
        return diskcache.Cache(folder, **_OPTIONS)
    except Exception as error:
        log.warning("Starting the cache in %s afresh: %r", folder, error)
        _remove(folder)
        return diskcache.Cache(folder, **_OPTIONS)


def _inode(folder: Path) -> int | None:
    """Return the inode of the cache's database, which changes if the file is replaced."""
    try:
        return (folder / diskcache.core.DBNAME).stat().st_ino
    except OSError:
        return None


def _remove(folder: Path) -> None:
    if folder.is_symlink() or folder.is_file():
        folder.unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)


def _private_folder(folder: Path) -> Path:
    """Return `folder`, created or made private to this user.

    Entries are unpickled, so anyone who could write there could run code as this user.
    """
    if not folder.exists():
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
    if os.name != "posix":  # Windows guards the user's data folder with access lists instead.
        return folder
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid():
        raise config.SetupError(f"{folder} is not a folder of this user's own. Delete it.")
    if found.st_mode & 0o077:
        folder.chmod(0o700)
        if folder.lstat().st_mode & 0o077:
            raise config.SetupError(f"{folder} cannot be made private. Choose another SRGM_HOME.")
        for untrusted in folder.iterdir():
            _remove(untrusted)
    return folder
