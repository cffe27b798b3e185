"""A user's program, which saves a table for each thing that the third release added."""

import numpy as np

import igsopt


def matched(net):
    return net.h.conj() * np.sqrt(net.power[0]) / np.linalg.norm(net.h)


def downlink(antennas, **keywords):
    h = igsopt.draw_channels(2, 2, antennas, seed=6, network="broadcast")
    return igsopt.BroadcastChannel(h, **keywords)


arrays = {antennas: downlink(antennas) for antennas in (2, 3)}
methods = ["proper", "mrt", "zf", "rzf", "tdma", matched]
h, estimate = igsopt.draw_channels(2, 2, 2, seed=7, network="broadcast", csi_error=0.1)
sites = {count: downlink(4, power=10.0, sites=count, tx_evm=0.1, rx_evm=0.05) for count in (1, 4)}
cells = igsopt.Network(igsopt.draw_channels(2, 3, 2, cells=2, rx_antennas=2), [0, 0, 1])

tables = {
    "antennas": igsopt.sweep(arrays, snr_db=10, methods=methods, axis="antennas"),
    "sites": igsopt.sweep(sites, methods=["proper", "joint"], axis="sites"),
    "sum": igsopt.sweep(cells, 10, ["wmmse"], weights=[1, 2, 1]),
    "guaranteed": igsopt.sweep(arrays[3], 10, ["proper", "rzf"], weights=[1, 3], min_rates=[2, 0]),
    "slots": igsopt.sweep(arrays[2], 10, ["proper-scheduled"], peak=1, prove=False, threads=1),
    "cdf": igsopt.cdf(igsopt.BroadcastChannel(h, 10.0, estimate=estimate), ["proper", matched]),
}
for name, table in tables.items():
    table.to_csv(f"{name}.csv", index=False)
