# The paper's study. README.md in this folder explains every key.
version: 1
engine: batched
seed: 0
draws: 1000
trials: 1000  # the L of Algorithm 1
claims: true

labels:
  joint: Joint (not in the paper), local
  refined: Refined (not in the paper), local

variants:
  separate-doubled:
    method: separate
    sample_variance: 2
    label: "Sensitivity: samples from CN(0, 2Z)"
  proper-in-budget: {method: proper-scheduled, peak: 1}
  joint-in-budget: {method: joint-scheduled, peak: 1}

experiments:
  approximation_ratio:  # Table I
    kind: ratio
    channels: {users: [2, 3, 4, 5, 6], antennas: [1, 2]}
    snr_db: 10
    methods: [separate, separate-doubled, refined]

  channels:  # Table II
    kind: channels
    of: [region_h1, region_h2]

  region_h1:  # Fig. 1
    kind: region
    channels: {file: channels/h1.csv}
    snr_db: 10
    methods: [proper, separate, joint]
    outer_bound: true
    proof: true

  region_h2:  # Fig. 2
    kind: region
    channels: {file: channels/h2.csv}
    snr_db: 10
    methods: [proper, separate, joint]
    outer_bound: true
    proof: true

  maxmin_k2_m1:  # Fig. 3. The paper's text does not give the SNR grid.
    kind: maxmin
    channels: {users: 2, antennas: 1}
    snr_db: "0:5:40"
    methods: [proper, separate, separate-socp, joint-sdr, joint]

  maxmin_k3_m2:  # Fig. 4
    kind: maxmin
    channels: {users: 3, antennas: 2}
    snr_db: "0:5:40"
    methods: [proper, separate, joint]

  region_bc:  # Fig. 5
    kind: region
    network: broadcast
    channels: {file: channels/bc.csv}
    snr_db: 10
    methods: [proper, separate, joint]
    time_sharing: [proper, separate]
    capacity: true
    outer_bound: true
    proof: true

  maxmin_users:  # not in the paper
    kind: users
    channels: {users: [2, 3, 4, 5, 6], antennas: 2}
    snr_db: 10
    methods: [proper, separate, joint]

  optimality:  # not in the paper
    kind: optimality
    channels: {users: [2, 3], antennas: [1, 2]}
    snr_db: [0, 10, 20]
    draws: 10
    methods: [proper, separate, joint]
    cross_check: 0

  rivals:  # not in the paper
    kind: rivals
    of: [region_h1, region_h2, region_bc]
    tolerance: 0.001
    methods: [proper, separate, optimal, tdma, proper-in-budget, joint-in-budget, proper-scheduled,
      joint-scheduled, proper-split, joint-split]
    labels:
      region_h1: H1
      region_h2: H2
      region_bc: Broadcast
      proper: Proper
      separate: Improper, the paper's algorithm
      optimal: Improper, optimal
      tdma: TDMA
      proper-in-budget: Proper, time sharing within the budget
      joint-in-budget: Improper, time sharing within the budget
      proper-scheduled: Proper, time sharing with averaged power
      joint-scheduled: Improper, time sharing with averaged power
      proper-split: Proper, rate splitting
      joint-split: Improper, rate splitting

  signals:  # not in the paper
    kind: signals
    network: broadcast
    channels: {file: channels/bc.csv}
    snr_db: 10
    methods: [proper, separate, joint]
