# Three pairs with two antennas at each end. Both methods are local searches here.
version: 1
experiments:
  mimo:
    kind: maxmin
    channels: {users: 3, antennas: 2, rx_antennas: 2}
    snr_db: "0:10:30"
    draws: 200
    methods: [proper, joint]
