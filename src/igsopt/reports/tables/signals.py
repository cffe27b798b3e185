"""Samples of signal and interference at each receiver."""

import numpy as np
import pandas as pd

from igsopt.model.design import Design
from igsopt.model.link import simulate_link
from igsopt.reports.tables.digits import round_rates

_SYMBOLS = 300


def signal_table(designs: dict[str, Design], seed: int) -> pd.DataFrame:
    """Simulate each design of one draw. Samples are in units of the noise's standard deviation."""
    parts = []
    for name, design in designs.items():
        heard = simulate_link(design, _SYMBOLS, seed)
        signal, interference = heard.signal.ravel(), heard.interference.ravel()
        columns = {
            "method": name,
            "receiver": np.arange(1, design.network.users + 1).repeat(_SYMBOLS),
            "rate": round_rates(design.rates.ravel(), design.rates.max()).repeat(_SYMBOLS),
            "signal_re": signal.real.round(3),
            "signal_im": signal.imag.round(3),
            "interference_re": interference.real.round(3),
            "interference_im": interference.imag.round(3),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)
