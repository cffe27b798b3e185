# The figure of docs/when-improper-pays.md: interference channels with two antennas, at 20 dB.
version: 1
draws: 300
experiments:
  fair:
    kind: users
    channels: &channels {users: [1, 2, 3, 4, 5, 6], antennas: 2}
    snr_db: 20
    methods: [proper, joint]
  sum:
    kind: sumrate
    channels: *channels
    snr_db: 20
    methods: [proper, joint]
  gain:
    kind: gain
    of: [fair, sum]
    labels: {fair: Max-min rate (local over certified), sum: Sum rate (local over local)}
