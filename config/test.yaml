# A small study for the tests. It writes to studies/test/.
version: 1
draws: 8
shard_size: 4
trials: 100
effort: 0.25
cross_check: 1
claims: true

experiments:
  approximation_ratio:
    kind: ratio
    channels: {users: [2, 4], antennas: 1}
    snr_db: 10
    methods: [separate]

  channels:
    kind: channels
    of: [region_h1]

  region_h1:
    kind: region
    channels: {file: channels/h1.csv}
    snr_db: 10
    profiles: 5
    methods: [proper, separate]

  maxmin_k2_m1:
    kind: maxmin
    channels: {users: 2, antennas: 1}
    snr_db: [0, 20]
    methods: [proper, separate, joint]
