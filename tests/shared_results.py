"""Spares tests from repeating the fits and forecasts that an earlier test has made.

The dashboard's `@cached` functions are pure, so this changes no result. Each test's own cache
still starts empty: only the work of filling it is shared.
"""

import functools
import pickle
import sys
from contextlib import contextmanager

import pytest

from dashboard.cache import cached

_pickled_results = {}


@contextmanager
def sharing_results():
    """Within this block, `@cached` functions reuse the results of every other such block."""
    with pytest.MonkeyPatch.context() as patch:
        for function in _cached_functions():
            patch.setattr(function, "_function", _remembering(function))
        yield


def _cached_functions():
    modules = [each for name, each in list(sys.modules.items()) if name.startswith("dashboard.")]
    return {each for module in modules for each in vars(module).values() if type(each) is cached}


def _remembering(function):
    @functools.wraps(function.__wrapped__)
    def remembered(*args, **kwargs):
        key = function._key(args, kwargs)
        if key not in _pickled_results:
            _pickled_results[key] = pickle.dumps(function.__wrapped__(*args, **kwargs))
        return pickle.loads(_pickled_results[key])

    return remembered
