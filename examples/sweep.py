"""From random channels to a figure for a paper. Run it with: python examples/sweep.py"""

import igsopt

h = igsopt.draw_channels(100, users=3, antennas=2, seed=0)
net = igsopt.InterferenceChannel(h)
table = igsopt.sweep(net, snr_db=[0, 10, 20, 30], methods=["proper", "separate", "joint"])
print(table[["method", "snr_db", "mean", "ci95"]])

ax = igsopt.plot(table, labels={"joint": "Proposed"}, title="$K = 3$, $M = 2$", math=True)
ax.figure.savefig("sweep.pdf")
