"""Table II: two-user channels, and the angle between each transmitter's two links."""

import numpy as np
import pandas as pd


def channel_table(channels: dict[str, np.ndarray]) -> pd.DataFrame:
    """Return a row for each coefficient of the named h, (2, 2, M), with cos(theta_tx)."""
    rows = []
    for name, h in channels.items():
        for tx, rx, antenna in np.ndindex(h.shape):
            lengths = np.linalg.norm(h[:, tx], axis=1).prod()
            rows.append(
                {
                    "channel": name,
                    "rx": rx + 1,
                    "tx": tx + 1,
                    "antenna": antenna + 1,
                    "magnitude": abs(h[rx, tx, antenna]),
                    "phase": np.angle(h[rx, tx, antenna]),
                    "cos_theta": abs(np.vdot(h[0, tx], h[1, tx])) / lengths if lengths else np.nan,
                }
            )
    return pd.DataFrame(rows)


def channel_cells(table: pd.DataFrame) -> pd.DataFrame:
    """Lay the table out as the paper does, with a column for each channel."""
    columns: dict[str, dict[str, str]] = {}
    for name, channel in table.groupby("channel", sort=False):
        column = columns[str(name)] = {}
        for row in channel.to_dict("records"):
            entry = f"h{row['rx']}{row['tx']}, antenna {row['antenna']}"
            column[entry] = f"{row['magnitude']:.4f} exp({row['phase']:.4f}i)"
        for tx, cosine in channel.groupby("tx")["cos_theta"].first().items():
            column[f"cos(theta{tx})"] = f"{cosine:.4f}"
    return pd.DataFrame(columns).fillna("").rename_axis("Quantity").reset_index()


def cells(table: pd.DataFrame, labels: dict[str, str], about: str) -> tuple[pd.DataFrame, str]:
    return channel_cells(table), about
