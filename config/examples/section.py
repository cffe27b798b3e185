"""The precoder that section.yaml proposes. Put your own here."""

import numpy as np

import igsopt


@igsopt.batched
def proposed(net, emphasis):
    """Return MMSE beams that spare the strong users more than the weak. At 0 this is RZF."""
    h, snr = net.h, net.power[0] / net.noise[0]
    if net.error_variance is not None:  # What leaks through the errors is more noise.
        snr = 1 / (1 / snr + net.error_variance.mean())
    gram, identity = h @ h.conj().mT, np.eye(net.users)
    errors = np.linalg.inv(identity + snr / net.users * gram).diagonal(0, 1, 2).real
    strength = np.log2(1 / errors) ** emphasis
    powers = snr * strength / strength.sum(axis=1, keepdims=True)
    beams = np.linalg.solve(identity + gram * powers[:, None, :], h).conj()
    return {"directions": beams}  # igsopt chooses the powers, as for its own linear precoders.
