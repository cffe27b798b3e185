# How far each method is from the proven optimum, on more draws than the paper's study has.
version: 1
shard_size: 25
experiments:
  two_users:
    kind: optimality
    channels: {users: 2, antennas: [1, 2, 4]}
    snr_db: "0:10:40"
    draws: 200
    methods: [proper, separate, joint]
  three_users:
    kind: optimality
    channels: {users: 3, antennas: [1, 2]}
    snr_db: "0:10:20"
    draws: 100
    methods: [proper, separate, joint]
