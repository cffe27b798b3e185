# The least power for given rates, and the energy efficiency, in two cells with path loss.
version: 1
draws: 100
experiments:
  least_power:
    kind: power
    channels: &channels {model: cellular, cells: 2, users: 4, antennas: 2}
    power_dbm: 40
    noise_dbm: -94
    min_rates: {sweep: [0.25, 0.5, 0.75, 1]}
    methods: [rzf, proper, joint]
  efficiency:
    kind: efficiency
    channels: *channels
    power_dbm: "0:10:40"
    noise_dbm: -94
    circuit_power: 30dBm
    amplifier_efficiency: 0.35
    methods: [rzf, proper, joint]
