"""Build methods in a job from its params, and note the user's files that they rest on."""

import json
from functools import lru_cache
from typing import Any

from igsopt.methods.method import Method, method_at
from igsopt.study.workflow.job import files_that_ran
from igsopt.study.workflow.records import digest


def loaded_method(address: list[Any]) -> Method:
    """Return the same object for the same address, so that a user's file starts only once."""
    return _loaded(json.dumps(address))


@lru_cache(maxsize=8)
def _loaded(address: str) -> Method:
    method = method_at(*json.loads(address))
    for path in method.data_files:
        files_that_ran.setdefault(path, digest(path))
    return method
