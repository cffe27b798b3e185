# A cell-free network: one broadcast channel whose antennas stand at four sites, each with a
# quarter of the budget. The second figure goes from one sum power to a limit on each antenna.
version: 1
draws: 100
experiments:
  against_snr:
    kind: maxmin
    network: broadcast
    channels: {users: 6, antennas: 4}
    sites: 4
    tx_evm: 0.03
    snr_db: "0:10:30"
    methods: [proper, joint]
  against_sites:
    kind: maxmin
    network: broadcast
    channels: {users: 4, antennas: 8}
    sites: {sweep: [1, 2, 4, 8]}
    snr_db: 10
    methods: [proper]
