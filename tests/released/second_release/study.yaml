# Every key that the second release added to config format 1.
version: 1
output: out
draws: 2
cross_check: 0
tolerance: 0.02
max_nodes: 5000
labels: {proper: "Circular, $b = 0$"}
math: true
variants:
  rough: {method: optimal, tolerance: 0.5, max_nodes: 100}
experiments:
  sum:
    kind: sumrate
    channels: {file: cells.mat, variable: net.H, axes: "rx_antenna,antenna,rx,tx,draw"}
    serving: [1, 1, 2]
    weights: [1, 2, 1]
    snr_db: [0, 10]
    methods: [proper]
    labels: {proper: 5 $}
    math: false
  crowd:
    kind: users
    channels: {model: cellular, cells: 2, users: [2, 3], antennas: 1, cell_radius_m: 300, shadowing_db: 4}
    power_dbm: 10
    noise_dbm: -95
    methods: [joint]
  mimo:
    kind: maxmin
    channels: {users: 2, antennas: 2, rx_antennas: 2}
    power_dbm: [-90]
    noise_dbm: -95
    methods: [proper]
  gain: {kind: gain, of: [crowd], labels: {crowd: Cells}}
  distance:
    kind: optimality
    channels: {file: pair.h5, variable: "train/re,train/im", axes: "draw,rx,tx,antenna"}
    snr_db: 10
    tolerance: 0.01
    max_nodes: 1000
    methods: [proper, rough]
  bounded:
    kind: region
    channels: {file: gains.txt, axes: "rx,tx", values: power-db}
    snr_db: 10
    profiles: 3
    methods: [proper]
    outer_bound: true
