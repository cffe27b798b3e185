# Neighbouring antennas with a correlation of 0.9, so beamforming can avoid less interference.
version: 1
draws: 200
experiments:
  correlated:
    kind: maxmin
    channels: {users: 3, antennas: 2, correlation: 0.9}
    snr_db: "0:10:30"
    methods: [proper, separate, joint]
