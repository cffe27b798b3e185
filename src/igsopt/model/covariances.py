"""The rates of signals that a user gives as covariances and pseudo-covariances."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from igsopt.model.budgets import OVER_BUDGET
from igsopt.model.checks import as_numbers
from igsopt.model.networks import Network, check_network
from igsopt.model.rates import decoding_rates, noise_factor

_VALIDITY, _UNDERFLOW = 1e-6, 1e-140  # A negative variance within these is taken for rounding.


def rates(network: Network, covariance: ArrayLike, pseudo_covariance: ArrayLike) -> np.ndarray:
    """Return each user's rate in bit/s/Hz, (..., K), with interference treated as noise.

    For one receive antenna, R_k = log2((C_y^2 - |C~_y|^2) / (C_s^2 - |C~_s|^2)) / 2, where y is
    what receiver k hears, s is its interference plus noise, C is a variance and C~ a
    pseudo-variance. The network's distortion counts as noise. Signals that exceed a budget get
    their rates, and a warning.

    Args:
        covariance, pseudo_covariance: (..., K, M, M), E[x x^H] and E[x x^T] of each user's signal.

    >>> from igsopt import InterferenceChannel
    >>> rates(InterferenceChannel([[[1.0]]], power=3.0), [[[3.0]]], [[[0.0]]]).round(6)
    array([2.])
    """
    check_network(network)
    links = network.unit_links() / np.sqrt(network.budgets)[:, None, None]
    links = links[..., network.serving, :, :]  # (..., receiver, user, N, M)
    shape = (network.users, network.antennas, network.antennas)

    def received(name: str, matrices: ArrayLike, right: np.ndarray) -> np.ndarray:
        array = as_numbers(name, matrices, complex)
        if array.shape[-3:] != shape:
            raise ValueError(
                f"{name} must have the shape (..., K, M, M) = {shape}, not {array.shape}"
            )
        return links @ array[..., None, :, :, :] @ right

    plain = received("covariance", covariance, links.conj().mT)
    pseudo = received("pseudo_covariance", pseudo_covariance, links.mT)
    total, difference = plain + pseudo, plain - pseudo
    variances, axes = np.linalg.eigh(
        np.block([[total.real, -difference.imag], [total.imag, difference.real]])
    )
    largest = np.abs(covariance).max(axis=(-2, -1))[..., None, :]
    rounding = _VALIDITY * largest * (np.abs(links) ** 2).sum(axis=(-2, -1)) + _UNDERFLOW
    if (variances[..., 0] < -rounding).any():
        raise ValueError("covariance and pseudo_covariance are not a valid pair")
    each = np.diagonal(covariance, 0, -2, -1).real / network.budgets[network.serving, None]
    sent = np.eye(network.transmitters)[network.serving].T @ each
    if (excess := network.budget_layout.use(sent).max(initial=0)) > OVER_BUDGET:
        owner = "site" if network.budget_layout.are_divided else "transmitter"
        warnings.warn(
            f"these signals spend up to {excess:.6g} times a {owner}'s power, so their rates "
            "cannot be compared with a design's value or bound",
            stacklevel=2,
        )
    factors = (axes * np.sqrt(np.maximum(variances, 0))[..., None, :]).swapaxes(-3, -2)
    distortion = noise_factor(network.impairments.distortion(network.unit_links()), sent, factors)
    own = np.arange(network.users)
    return decoding_rates(factors, distortion, own, own)
