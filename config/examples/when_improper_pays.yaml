# The figures and numbers of docs/when-improper-pays.md. It takes about three minutes on two cores.
version: 1
draws: 200
shard_size: 100
robust: true
experiments:
  at_once:
    kind: users
    channels: &channels {users: [2, 3, 4, 5, 6], antennas: 2}
    snr_db: 20
    methods: [proper, separate, joint, tdma]
  in_budget:
    kind: users
    channels: *channels
    snr_db: 20
    peak: 1
    prove: false
    methods: [proper-scheduled, joint-scheduled]
    cross_check: 0
  averaged:
    kind: users
    channels: *channels
    snr_db: 20
    methods: [proper, separate, joint, tdma, proper-scheduled, joint-scheduled]
    cross_check: 0
  sum:
    kind: sumrate
    channels: *channels
    snr_db: 20
    methods: [proper, joint]
  split:
    kind: users
    network: broadcast
    channels: *channels
    snr_db: 20
    methods: [proper, joint, proper-split, joint-split]
  evm_3: &real
    kind: users
    channels: *channels
    snr_db: 20
    tx_evm: 0.03
    rx_evm: 0.03
    methods: [proper, joint]
  evm_10: {<<: *real, tx_evm: 0.1, rx_evm: 0.1}
  error_1: &errors
    kind: users
    channels: *channels
    snr_db: 20
    csi_error: 0.01
    methods: [proper, joint, tdma]
  error_10: {<<: *errors, csi_error: 0.1}
  error_10_split:
    <<: *errors
    network: broadcast
    csi_error: 0.1
    methods: [proper, joint, proper-split, joint-split, tdma]
  two_links: &two_users
    kind: maxmin
    channels: {users: 2, antennas: 2, csi_error: [0.01, 0.03, 0.1, 0.3]}
    snr_db: 30
    prove: false
    methods: [proper, joint, tdma, proper-scheduled]
    plot: {xscale: log}
  two_on_a_downlink:
    <<: *two_users
    network: broadcast
    methods: [proper, joint, tdma, proper-scheduled, proper-split, joint-split]
  large_gain:
    kind: gain
    of: [at_once]
    labels: {at_once: "Max-min rate, no time sharing"}
  fair_gain:
    kind: gain
    of: [in_budget, averaged, split, sum]
    labels:
      in_budget: Both share time, within the budget in every slot
      averaged: Both share time, with averaged power
      split: Both split rates (broadcast channel)
      sum: Sum rate, no time sharing
  real_gain:
    kind: gain
    of: [evm_3, evm_10, error_1, error_10, error_10_split]
