"""`@cached`, for pure functions whose results can be pickled."""

import functools
import inspect
import logging
import pickle
import threading
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, Generic, ParamSpec, TypeVar

import diskcache

from dashboard import config
from dashboard.cache import disk
from dashboard.cache.keys import key_for

log = logging.getLogger(__name__)

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_RESULTS = "results"
_ABSENT: Any = object()

_turns: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
_turns_lock = threading.Lock()


class cached(Generic[_Arguments, _Result]):
    """Keep a function's results, by its name, its arguments' content and the code's version.

    Arguments may be `FailureData`, plain values, dates, arrays, and containers and dataclasses
    of those. Exceptions are not kept.
    """

    def __init__(self, function: Callable[_Arguments, _Result]) -> None:
        self._function = function
        self._signature = inspect.signature(function)
        functools.update_wrapper(self, function)

    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        key = self._key(args, kwargs)
        if (result := _load(key)) is not _ABSENT:
            return result
        # A page's callbacks arrive together and want the same result: let one work it out.
        with _turn(key):
            if (result := _load(key)) is _ABSENT:
                result = self._function(*args, **kwargs)
                _save(key, result)
            return result

    def peek(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result | None:
        """The result if it is already known, or else None. Nothing is computed."""
        result = _load(self._key(args, kwargs))
        return None if result is _ABSENT else result

    def _key(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
        bound = self._signature.bind(*args, **kwargs)
        bound.apply_defaults()
        return key_for(self._function.__module__, self._function.__qualname__, bound.arguments)


def _turn(key: str) -> AbstractContextManager[bool]:
    with _turns_lock:
        return _turns.setdefault(key, threading.RLock())


def _load(key: str) -> Any:
    with _surviving_damage():
        entry = disk.open_cache(_RESULTS).get(key)
        if entry is not None and entry[:4] == _checksum(key, pickled := memoryview(entry)[4:]):
            return pickle.loads(pickled)
    return _ABSENT


def _save(key: str, result: object) -> None:
    pickled = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
    with _surviving_damage():
        disk.open_cache(_RESULTS).set(key, _checksum(key, pickled) + pickled)


def _checksum(key: str, pickled: bytes | memoryview) -> bytes:
    # A damaged array would still unpickle, and give wrong numbers.
    return zlib.crc32(pickled, zlib.crc32(key.encode())).to_bytes(4)


@contextmanager
def _surviving_damage() -> Iterator[None]:
    try:
        yield
    except (config.SetupError, diskcache.Timeout) as error:
        log.warning("Working without the cache: %r", error)
    except Exception as error:
        log.warning("Discarding the cache: %r", error)
        with suppress(OSError, config.SetupError):
            disk.discard(_RESULTS)
