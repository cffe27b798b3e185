import numpy as np
import pytest

import igsopt
from igsopt.model.rates import signal_rates
from igsopt.model.signals import Signals
from tests.helpers import gaussian, random_network


def real_log_determinant_rates(h, noise, covariance, pseudo):
    """The textbook form: each complex receiver is a real channel with two outputs."""
    users, result = len(h), []
    for k in range(users):
        heard = []
        for j in range(users):
            row = np.block([[h[k, j].real, -h[k, j].imag], [h[k, j].imag, h[k, j].real]])
            plus, minus = covariance[j] + pseudo[j], covariance[j] - pseudo[j]
            heard.append(
                row @ np.block([[plus.real, -minus.imag], [plus.imag, minus.real]]) @ row.T
            )
        total = noise[k] * np.eye(2) + sum(heard)
        result.append(np.log2(np.linalg.det(total) / np.linalg.det(total - heard[k])) / 2)
    return result


@pytest.mark.parametrize("broadcast", [False, True])
@pytest.mark.parametrize(("users", "antennas"), [(1, 1), (2, 1), (3, 2), (2, 4)])
def test_both_formulas_match_the_real_log_determinant(users, antennas, broadcast):
    rng = np.random.default_rng(1)
    noise, power = rng.uniform(0.5, 2, users), 3.0 if broadcast else rng.uniform(1, 9, users)
    net = random_network(5, users, antennas, broadcast, power, noise)
    a, b = gaussian(rng, 2, 5, users, antennas, 1)
    covariance, pseudo = a @ a.conj().mT + b @ b.conj().mT, a @ b.mT + b @ a.mT
    links = np.repeat(net.h[:, :, None], users, axis=2) if broadcast else net.h
    expected = [
        real_log_determinant_rates(links[i], noise, covariance[i], pseudo[i]) for i in range(5)
    ]

    np.testing.assert_allclose(igsopt.rates(net, covariance, pseudo), expected, atol=1e-11)
    unit = [beams / np.sqrt(net.power)[:, None, None] for beams in (a, b)]
    found = signal_rates(
        net.unit_links(), net.serving, net.impairments, Signals.steady(*unit), None
    )
    np.testing.assert_allclose(found, expected, atol=1e-11)


def test_a_real_signal_has_half_the_rate_at_twice_the_snr():
    net = igsopt.InterferenceChannel([[[1j]]])
    assert igsopt.rates(net, [[[4.0]]], [[[4.0]]]) == pytest.approx(np.log2(9) / 2)


@pytest.mark.parametrize(
    ("covariance", "pseudo", "message"),
    [
        ([[[1.0]]], [[[2.0]]], "valid pair"),
        ([[1.0]], [[0.0]], "shape"),
        ([[[np.nan]]], [[[0]]], "NaN"),
    ],
)
def test_bad_matrices_are_refused(covariance, pseudo, message):
    with pytest.raises(ValueError, match=message):
        igsopt.rates(igsopt.InterferenceChannel([[[1.0]]]), covariance, pseudo)
