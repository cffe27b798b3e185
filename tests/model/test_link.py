import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import igsopt
from tests.helpers import paper_network, random_network


@pytest.mark.parametrize("broadcast", [False, True])
@pytest.mark.parametrize(
    "method", ["proper", "separate", "separate-socp", "joint-sdr", "refined", "joint"]
)
def test_simulated_rates_match_the_formula(method, broadcast):
    size = (2, 1) if method in ("separate-socp", "joint-sdr") else (3, 2)
    net = random_network(3, *size, broadcast, power=300.0, noise=np.arange(1, size[0] + 1))
    design, symbols = igsopt.solve(net, method, effort=0.2), 40_000
    heard = igsopt.simulate_link(design, symbols, seed=3)
    np.testing.assert_allclose(heard.rates, design.rates, atol=4 * 2.1 / np.sqrt(symbols))
    circularity = np.abs((heard.signal**2).mean(axis=-1)) / (np.abs(heard.signal) ** 2).mean(
        axis=-1
    )
    np.testing.assert_allclose(circularity, design.circularity, atol=4 * 1.5 / np.sqrt(symbols))


def test_the_seed_fixes_the_samples():
    design = igsopt.solve(paper_network("H1"))
    first, again, other = (igsopt.simulate_link(design, 50, seed).signal for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_a_simulation_needs_little_beyond_its_samples():
    design = igsopt.solve(random_network(300, 3, 1), "proper")
    tracemalloc.start()
    heard = igsopt.simulate_link(design)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert heard.signal.shape == (300, 3, 10_000)
    assert peak < 1.25 * kept


def test_a_simulation_beyond_a_memory_cap_is_refused():
    code = (
        "import resource, igsopt; resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2);"
        "igsopt.simulate_link(igsopt.solve(igsopt.BroadcastChannel([[1]])), 10**8)"
    )
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert re.search("ValueError: 100,000,000 symbols .* lower symbols", error)
