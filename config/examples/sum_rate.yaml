# A weighted sum rate, in which the second user counts double.
version: 1
experiments:
  sum_rate:
    kind: sumrate
    channels: {users: 3, antennas: 2}
    weights: [1, 2, 1]
    snr_db: "0:5:30"
    draws: 500
    methods: [proper, joint]
