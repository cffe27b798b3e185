# Two cells of three users each, placed at random, with path loss. The noise is that of 10 MHz.
version: 1
experiments:
  cells:
    kind: maxmin
    channels: {model: cellular, cells: 2, users: 6, antennas: 2, cell_radius_m: 500}
    power_dbm: "10:10:40"
    noise_dbm: -95
    draws: 200
    methods: [proper, separate, joint]
