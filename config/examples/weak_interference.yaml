# Interfering links 10 dB below the direct ones.
version: 1
draws: 200
experiments:
  weak_interference:
    kind: maxmin
    channels: {users: 3, antennas: 2, cross_gain_db: -10}
    snr_db: "0:10:30"
    methods: [proper, separate, joint]
