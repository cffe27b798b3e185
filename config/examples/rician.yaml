# Line-of-sight links with three times the power of the scattering.
version: 1
draws: 200
experiments:
  rician:
    kind: maxmin
    channels: {model: rician, k_factor: 3, users: 3, antennas: 2}
    snr_db: "0:10:30"
    methods: [proper, separate, joint]
