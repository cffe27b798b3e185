"""The forms in which a user may hand over a design: a, (a, b), or a dict of named arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from igsopt.files.spelling import suggestion
from igsopt.model.design import Design
from igsopt.model.networks import Network
from igsopt.model.precoders import COMMON_PRECODERS, PRECODERS, as_signals, shapes_of
from igsopt.model.signals import Scheme, Signals

DIRECTIONS = "directions"
NAMES = (*PRECODERS, *COMMON_PRECODERS, DIRECTIONS)
Arrays = dict[str, np.ndarray]


def named_arrays(design: Any, shape: tuple[int, ...]) -> Arrays:
    """Return a design's arrays by their names. `shape`, a precoder's, tells a pair from a list."""
    if design is None or isinstance(design, Design):
        raise ValueError(
            f"it must return the precoders a or (a, b), of the shape {shape}, or a dict"
        )
    if not isinstance(design, Mapping):
        is_pair = isinstance(design, tuple | list) and len(design) == 2
        is_pair = is_pair and _as_array("precoder", design[0]).ndim >= len(shape)
        design = dict(zip(PRECODERS, design if is_pair else [design], strict=False))
    for name in design:
        if name not in NAMES:
            raise ValueError(f"a design has no {name!r}; {suggestion(name, NAMES)}")
    arrays = {name: _as_array(name, part) for name, part in design.items() if part is not None}
    if DIRECTIONS in arrays and len(arrays) > 1:
        raise ValueError("directions come alone, since their powers are yet to be chosen")
    if not arrays.keys() & {"precoder", DIRECTIONS}:
        raise ValueError("a design needs a precoder, or directions")
    return arrays


def one_draws_shape(name: str, network: Network) -> tuple[int, ...]:
    """Return the shape in which an array of a design must end."""
    if name not in COMMON_PRECODERS:
        return network.precoder_shape
    if network.streams > 1:
        raise ValueError("a common stream needs single-antenna receivers")
    return network.transmitters, network.antennas


def axis_letters(name: str, network: Network) -> list[str]:
    """Name the axes of `one_draws_shape`."""
    return ["T", "M"] if name in COMMON_PRECODERS else [*"KMS"[: len(network.precoder_shape)]]


def signals_of(arrays: Arrays, network: Network) -> Signals:
    """Check a design for one draw or a batch, and return its signals with a leading axis."""
    for name, array in arrays.items():
        shape = *network.batch_shape, *one_draws_shape(name, network)
        # The common stream of a lone transmitter needs no axis T.
        is_lone = name in COMMON_PRECODERS and network.transmitters == 1
        if array.shape != shape and not (is_lone and array.shape == (*shape[:-2], shape[-1])):
            axes = ", ".join(["draws"] * len(network.batch_shape) + axis_letters(name, network))
            raise ValueError(f"its {name} has the shape {array.shape}, not ({axes}) = {shape}")
    given = {"precoder": arrays[DIRECTIONS]} if DIRECTIONS in arrays else arrays
    scheme = Scheme(splits=bool(given.keys() & set(COMMON_PRECODERS)))
    whole = {
        name: np.zeros((network.draws, *shape), complex)
        for name, shape in shapes_of(network, scheme).items()
    }
    for name, array in given.items():
        whole[name][:] = array.reshape(whole[name].shape)
    return as_signals(network, whole)


def _as_array(name: str, given: Any) -> np.ndarray:
    try:
        array = np.asarray(_without_tensors(given))
    except ValueError:
        raise ValueError(f"its {name} must be a rectangular array of numbers") from None
    except (TypeError, RuntimeError) as error:
        raise ValueError(f"its {name} cannot become a NumPy array: {error}") from None
    if array.dtype.kind not in "iufc":
        raise ValueError(f"its {name} must hold numbers, not {array.dtype}")
    return array


def _without_tensors(given: Any) -> Any:
    """NumPy refuses a PyTorch tensor that has a gradient, a lazy conjugate or another device."""
    if isinstance(given, tuple | list):
        return [_without_tensors(item) for item in given]
    return given.numpy(force=True) if hasattr(given, "resolve_conj") else given
