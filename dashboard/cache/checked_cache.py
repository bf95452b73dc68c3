"""A key-value cache on disk. Each value has a checksum, and a damaged one reads as missing."""

import logging
import pickle
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import diskcache

from dashboard.cache import disk
from dashboard.config import SetupError

log = logging.getLogger(__name__)

_CHECKSUM_BYTES = 4  # A CRC-32, at the start of each entry.


@dataclass(frozen=True)
class CheckedCache:
    """Used like a `diskcache.Cache`, but trouble with the disk is logged, not raised."""

    name: str

    def get(self, key: str, default: Any = None) -> Any:
        """The value kept under `key`, or `default` if it is missing or damaged."""
        with self._logging_disk_errors():
            entry = disk.open_cache(self.name).get(key, b"")
            pickled = memoryview(entry)[_CHECKSUM_BYTES:]
            if entry[:_CHECKSUM_BYTES] == _checksum(key, pickled):
                return pickle.loads(pickled)
        return default

    def set(self, key: str, value: object, expire: float | None = None) -> None:
        """Keep `value` under `key`, for `expire` seconds or until the space is needed."""
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        entry = _checksum(key, pickled) + pickled
        for _ in range(2):  # The second try finds a fresh cache.
            with self._logging_disk_errors():
                disk.open_cache(self.name).set(key, entry, expire)
                return

    def delete(self, key: str) -> None:
        """Remove the value under `key`, if there is one."""
        with self._logging_disk_errors():
            disk.open_cache(self.name).delete(key)

    @contextmanager
    def _logging_disk_errors(self) -> Iterator[None]:
        try:
            yield
        except (SetupError, diskcache.Timeout) as error:
            log.warning("Working without the cache of %s: %r", self.name, error)
        except Exception as error:
            log.warning("Discarding the cache of %s: %r", self.name, error)
            with suppress(OSError, SetupError):
                disk.discard(self.name)


def _checksum(key: str, pickled: bytes | memoryview) -> bytes:
    # A damaged array would still unpickle, and give wrong numbers.
    return zlib.crc32(pickled, zlib.crc32(key.encode())).to_bytes(_CHECKSUM_BYTES)
