import numpy as np
import pytest

from igsopt.methods.search.joint import log_rates, real_channels
from igsopt.methods.search.refined import relative_gains
from igsopt.solvers.max_min import Round, maximize_minimum, soft_minimum
from tests.helpers import gaussian, random_network


def gradient_cases():
    rng = np.random.default_rng(0)
    shares = rng.dirichlet(np.ones(3), 4)
    channels = real_channels(random_network(4, 3, 2).unit_gains())
    yield log_rates, [3, 8], [channels, shares]
    yield log_rates, [1, 24], [channels, shares]
    yield relative_gains, [3, 2], [0.15 * gaussian(rng, 4, 6, 3), 0.01 * shares, shares]


@pytest.mark.parametrize(("terms", "shape", "data"), list(gradient_cases()))
def test_gradients_match_finite_differences(terms, shape, data):
    rng = np.random.default_rng(1)
    points, data = 0.3 * rng.normal(size=(4, shape[0] * shape[1])), [rng.normal(size=(4, 3)), *data]

    def value(x):
        return soft_minimum(terms, shape, 2.0, x, data)[0]

    steps = 1e-6 * np.eye(points.shape[1])
    numerical = np.array([value(points + step) - value(points - step) for step in steps]).T / 2e-6
    np.testing.assert_allclose(
        soft_minimum(terms, shape, 2.0, points, data)[1], numerical, atol=1e-7
    )


@pytest.mark.parametrize("size", [4, 200], ids=["dense", "limited memory"])
def test_the_smallest_of_four_coordinates_on_a_ball(size):
    def terms(points, scale):
        def gradient(weights):
            return np.pad(weights * scale, ((0, 0), (0, size - 4)))[:, None]

        return points[:, 0, :4] * scale, gradient

    scale = np.array([[1.0, 2, 3, 4], [1, 1, 1, 1]])
    starts = 0.01 * np.random.default_rng(0).normal(size=(2, 1, 1, size))
    rounds = [Round(1, sharpness, 200) for sharpness in (10, 100, 1000)]
    best = maximize_minimum(terms, starts, [scale], rounds)
    np.testing.assert_allclose(
        terms(best, scale)[0].min(axis=1), (scale**-2).sum(axis=1) ** -0.5, atol=1e-4
    )
