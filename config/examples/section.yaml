# The simulation section of a paper on a downlink precoder, which is in section.py.
version: 1
draws: 200
cross_check: 0
robust: true
variants:
  proposed: {method: "section.py:proposed", arguments: {emphasis: 4}, label: Proposed}
  tuned: {method: "section.py:proposed", arguments: {emphasis: {sweep: [0, 1, 2, 4, 8]}}, label: Proposed}
labels: {proper-split: Rate splitting (local)}
experiments:
  against_snr:  # with the table of advantages and run times
    kind: sumrate
    network: broadcast
    channels: {users: 4, antennas: 4}
    snr_db: "0:5:25"
    methods: [proposed, mrt, zf, rzf, wmmse, proper-split]
    capacity: true
    against: rzf
    timed: true
    table: true
  against_antennas:
    kind: sumrate
    network: broadcast
    channels: {users: 4, antennas: [4, 5, 6, 8]}
    snr_db: 10
    methods: [proposed, mrt, zf, rzf, wmmse, proper-split]
    capacity: true
    plot: {ylim: [5, null]}
  against_channel_error:
    kind: sumrate
    network: broadcast
    channels: {users: 4, antennas: 4, csi_error: [0.01, 0.03, 0.1, 0.3]}
    snr_db: 20
    methods: [proposed, mrt, zf, rzf, wmmse, proper-split]
    plot: {xscale: log}
  against_emphasis:
    kind: sumrate
    network: broadcast
    channels: {users: 4, antennas: 4}
    snr_db: 10
    methods: [tuned, rzf, wmmse]
    math: true
    plot: {xlabel: 'Emphasis $a$', ylim: [7.5, 10.5], legend: lower right}
  distribution:
    kind: cdf
    network: broadcast
    channels: {users: 4, antennas: 4}
    snr_db: 10
    weights: equal
    quantity: value
    methods: [proposed, mrt, zf, rzf, wmmse, proper-split]
