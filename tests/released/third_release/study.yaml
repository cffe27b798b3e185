# Every key that the third release added to config format 1.
version: 1
output: out
draws: 2
cross_check: 0
prove: true
peak: 4
variants:
  capped: {method: proper-scheduled, peak: 1, prove: false}
  tilted: {method: "mine.py:zf"}
experiments:
  least:
    kind: power
    network: broadcast
    channels: {file: downlink.npz, variable: H, axes: "draw,rx,antenna", select: [1, 3]}
    sites: [2, 1]
    tx_evm: 0.03
    rx_evm: 0.02
    min_rates: {sweep: [0.5, 1]}
    power_dbm: 30
    noise_dbm: 10
    methods: [proper]
  thrifty:
    kind: efficiency
    network: broadcast
    channels: {users: 2, antennas: 2, csi_error: [0.01, 0.1]}
    power: 10
    weights: [1, 2]
    circuit_power: 2
    amplifier_efficiency: 0.5
    methods: ["mine.py:matched", tilted]
  spread:
    kind: cdf
    network: broadcast
    channels: {file: downlink.npz, variable: H, axes: "draw,rx,antenna", estimate: guess, users: 2}
    draws: 3
    snr_db: 10
    methods: [proper]
  crowd:
    kind: users
    network: broadcast
    channels: {users: [2], antennas: 1}
    snr_db: 10
    peak: 2
    prove: true
    methods: [proper-scheduled, joint-scheduled, proper-split]
  gain: {kind: gain, of: [crowd]}
  pair:
    kind: region
    channels: {file: stacked.npy, axes: "draw,rx*rx_antenna,antenna", rx_antennas: 1, select: "2:3"}
    network: broadcast
    snr_db: 10
    profiles: 2
    tolerance: 0.1
    methods: [proper]
    proof: true
  contest:
    kind: rivals
    of: [pair]
    methods: [tdma, capped]
