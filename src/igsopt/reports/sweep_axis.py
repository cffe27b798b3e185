"""Find the axis of a sweep's table, and name it."""

import pandas as pd

from igsopt.model.impairments import IMPAIRMENTS
from igsopt.reports.tables.averages import RESULT_COLUMNS

AXIS_LABELS = {
    "power_dbm": "Transmit power (dBm)",
    "snr_db": "SNR (dB)",
    "users": "Number of users",
    "antennas": "Number of transmit antennas",
    "rx_antennas": "Number of receive antennas",
    "cells": "Number of cells",
    "k_factor": "Rician K-factor",
    "correlation": "Correlation of neighbouring antennas",
    "cross_gain_db": "Gain of interfering links (dB)",
    "cell_radius_m": "Cell radius (m)",
    "area_m": "Side of the area (m)",
    "shadowing_db": "Shadowing (dB)",
    "power": "Budget of each transmitter",
    "sites": "Sites of a transmitter",
    **{name: one["axis_label"] for name, one in IMPAIRMENTS.items()},
    "csi_error": "Share of the channel's power that is unknown",
    "error_variance": "Variance of the error that the methods assume",
    "min_rates": "Minimum rate (bit/s/Hz)",
    "circuit_power": "Circuit power",
    "amplifier_efficiency": "Amplifier efficiency",
    "users_per_antenna": "Users per antenna of a transmitter, K / M",
}


def is_sweep(table: object) -> bool:
    columns = set(table.columns) if isinstance(table, pd.DataFrame) and len(table) else set()
    return {"method", "mean"} <= columns and bool(columns - set(RESULT_COLUMNS))


def with_axis(table: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return the first column that holds no result. Rows that a user added must have it too."""
    axis = next(name for name in table.columns if name not in RESULT_COLUMNS)
    table = table.infer_objects()
    if {"snr_db", "power_dbm"} <= set(table.columns):
        noise_dbm = (table["power_dbm"] - table["snr_db"]).mean()
        axis = "power_dbm"
        table = table.assign(power_dbm=table["power_dbm"].fillna(table["snr_db"] + noise_dbm))
    lacking = table[table[axis].isna()]
    if len(lacking):
        raise ValueError(f"a row of the method {lacking['method'].iloc[0]} has no {axis}")
    return axis, table
