# A cell-free network: sites at random places send together, each within its part of the budget.
# The second figure spreads the same 32 antennas and the same total power over ever more sites.
version: 1
draws: 100
experiments:
  against_power:
    kind: sumrate
    network: broadcast
    channels: {model: cell-free, users: 6, antennas: 32, area_m: 500, shadowing_db: 4}
    sites: 16
    power_dbm: "10:10:40"
    noise_dbm: -94
    methods: [mrt, zf, rzf, wmmse, proper]
  against_sites:
    kind: maxmin
    network: broadcast
    channels: {model: cell-free, users: 6, antennas: 32, area_m: 500, shadowing_db: 4}
    sites: {sweep: [1, 4, 8, 16, 32]}
    power_dbm: 30
    noise_dbm: -94
    methods: [mrt, zf, rzf, proper]
    cross_check: 0
