"""`@cached`, for pure functions whose results can be pickled."""

import functools
import inspect
import threading
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Generic, ParamSpec, TypeVar

from dashboard.cache.checked_cache import CheckedCache
from dashboard.cache.keys import key_for

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_results = CheckedCache("results")
_ABSENT: Any = object()

_key_locks: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
_key_locks_guard = threading.Lock()


class cached(Generic[_Arguments, _Result]):
    """Cache a function's results on disk, by its name, its arguments and the code's version.

    Arguments may be `FailureData`, plain values, dates, arrays, and containers and dataclasses
    of those. Exceptions are not kept.
    """

    def __init__(self, function: Callable[_Arguments, _Result]) -> None:
        self._function = function
        self._signature = inspect.signature(function)
        functools.update_wrapper(self, function)

    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        key = self._key(args, kwargs)
        if (result := _results.get(key, _ABSENT)) is not _ABSENT:
            return result
        # A page's callbacks arrive together and want the same result: let one work it out.
        with _lock_for(key):
            if (result := _results.get(key, _ABSENT)) is _ABSENT:
                result = self._function(*args, **kwargs)
                _results.set(key, result)
            return result

    def peek(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result | None:
        """The result if it is already known, or else None. Nothing is computed."""
        return _results.get(self._key(args, kwargs))

    def _key(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
        bound = self._signature.bind(*args, **kwargs)
        bound.apply_defaults()
        return key_for(self._function.__module__, self._function.__qualname__, bound.arguments)


def _lock_for(key: str) -> AbstractContextManager[bool]:
    """This process's lock for one key. It is dropped when no thread holds it."""
    with _key_locks_guard:
        return _key_locks.setdefault(key, threading.RLock())
