"""Reconcile the sites and cells that a file's axes state with those that the user gives."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.networks import as_serving


def agreed_sites(stated: int | None, given: Any, name: str = "sites") -> Any:
    """Return the `sites` of the network. Given parts may be unequal, but not more or fewer."""
    if given is None:
        return stated
    count = len(given) if np.ndim(given) else given
    if stated is not None and count != stated:
        raise ValueError(
            f"{name} gives {count:g}, but the file's axis site has length {stated}; "
            "drop it, or list a part for each site"
        )
    return given


def agreed_serving(
    stated: list[int] | None,
    given: ArrayLike | None,
    users: int,
    transmitters: int,
    name: str = "serving",
) -> list[int] | None:
    """Return each user's transmitter from 0, or None if none is needed. `given` counts from 1."""
    if given is None and stated is not None:
        return stated
    serving = as_serving(given, users, transmitters, name, first=1).tolist()
    if stated is not None and serving != stated:
        listed = ",".join(str(transmitter + 1) for transmitter in stated)
        raise ValueError(f"{name} contradicts the file's axis cell, which gives {listed}; drop it")
    return None if given is None else serving
