# Just what the paper has, with the numbers of config.yaml. It writes to studies/paper_only/.
# The legends follow the paper's text.
version: 1
seed: 0
draws: 1000
trials: 1000  # the L of Algorithm 1
shard_size: 1000
cross_check: 0  # config.yaml checks the same solves on the other engine
claims: true

labels:
  proper: Optimal proper signaling
  separate: Proposed improper signaling

experiments:
  approximation_ratio:  # Table I
    kind: ratio
    channels: {users: [2, 3, 4, 5, 6], antennas: [1, 2]}
    snr_db: 10
    methods: [separate]
    paper_layout: true

  channels:  # Table II
    kind: channels
    of: [region_h1, region_h2]
    labels: {region_h1: Channel realization H(1), region_h2: Channel realization H(2)}
    paper_layout: true

  region_h1:  # Fig. 1
    kind: region
    channels: {file: channels/h1.csv}
    snr_db: 10
    methods: [proper, separate]

  region_h2:  # Fig. 2
    kind: region
    channels: {file: channels/h2.csv}
    snr_db: 10
    methods: [proper, separate]

  maxmin_k2_m1:  # Fig. 3. The paper's text does not give the SNR grid.
    kind: maxmin
    channels: {users: 2, antennas: 1}
    snr_db: "0:5:40"
    methods: [proper, separate, separate-socp, joint-sdr]
    plot: {band: false}
    labels:
      separate: Proposed SDR-based separate optimization
      separate-socp: SOCP-based separate optimization (reconstructed)
      joint-sdr: SDR-based joint optimization (reconstructed)

  maxmin_k3_m2:  # Fig. 4
    kind: maxmin
    channels: {users: 3, antennas: 2}
    snr_db: "0:5:40"
    methods: [proper, separate]
    plot: {band: false}

  region_bc:  # Fig. 5
    kind: region
    network: broadcast
    channels: {file: channels/bc.csv}
    snr_db: 10
    methods: [proper, separate]
    time_sharing: [proper, separate]
    capacity: true
    labels: {dpc: Capacity region (DPC)}
