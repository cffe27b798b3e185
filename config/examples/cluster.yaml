# Fig. 4 with 100,000 draws, for a cluster: see docs/cluster.md.
version: 1
draws: 100000
shard_size: 2000
experiments:
  cluster:
    kind: maxmin
    channels: {users: 3, antennas: 2}
    snr_db: "0:5:40"
    methods: [proper, separate, joint]
