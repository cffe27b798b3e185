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


def cells(
    table: pd.DataFrame, labels: dict[str, str], about: str, paper_layout: bool = False
) -> tuple[pd.DataFrame, str]:
    """Return a column for each channel, with a row for each coefficient or for each link."""
    columns = {}
    for name, channel in table.groupby("channel", sort=False):
        column = _links(channel) if paper_layout else _coefficients(channel)
        for tx, cosine in channel.groupby("tx")["cos_theta"].first().items():
            column[f"cos θ{tx}" if paper_layout else f"cos(theta{tx})"] = f"{cosine:.4f}"
        columns[str(name)] = column
    laid_out = pd.DataFrame(columns).fillna("").rename_axis("Quantity").reset_index()
    return laid_out.rename(columns=labels), about


def _coefficients(channel: pd.DataFrame) -> dict[str, str]:
    return {
        f"h{row['rx']}{row['tx']}, antenna {row['antenna']}": (
            f"{row['magnitude']:.4f} exp({row['phase']:.4f}i)"
        )
        for row in channel.to_dict("records")
    }


def _links(channel: pd.DataFrame) -> dict[str, str]:
    """Return each link as a row vector, a transmitter's direct one first, as the paper does."""
    links = {}
    for rx, tx in (1, 1), (2, 1), (2, 2), (1, 2):
        link = channel[(channel["rx"] == rx) & (channel["tx"] == tx)]
        links[f"h{rx}{tx}"] = f"[{', '.join(_coefficients(link).values())}]"
    return links
