# Every key of config format 1.
version: 1
engine: batched
solver: auto
seed: 3
draws: 4
shard_size: 2
trials: 50
sample_variance: 1
effort: 1
cross_check: 0
claims: false
variants:
  wide: {method: refined, label: "Wide $", trials: 20, sample_variance: 2, effort: 0.5}
experiments:
  sweep:
    kind: maxmin
    title: 50% of $x$
    network: interference
    channels: {model: rician, k_factor: 2, correlation: 0.5, cross_gain_db: -3, users: 2, antennas: 1}
    snr_db: "0:10:10"
    methods: [proper, separate, separate-socp, joint-sdr, joint]
    draws: 3
    shard_size: 3
    cross_check: 1
  crowd:
    kind: users
    channels: {model: rayleigh, users: [2, 3], antennas: 2}
    snr_db: [5]
    methods: [proper]
    engine: cvxpy
    solver: clarabel
    seed: 1
  rounding:
    kind: ratio
    channels: {users: 2, antennas: [1, 2]}
    snr_db: 10
    methods: [separate, wide]
    shard_size: 4
    trials: 10
    sample_variance: 1.5
    effort: 2
  pair:
    kind: region
    channels: {file: pair.mat, variable: H, axes: [rx, tx, antenna, draw], conjugate: true}
    draw: 2
    snr_db: 10
    profiles: 3
    methods: [proper]
  downlink:
    kind: region
    network: broadcast
    channels: {file: broadcast.npy}
    snr_db: 10
    profiles: 3
    methods: [proper]
    time_sharing: [proper]
    capacity: true
  scatter:
    kind: signals
    channels: {file: h1.csv}
    snr_db: 10
    methods: [proper]
  listing: {kind: channels, of: [pair]}
