# Your own study. Run it with:  igsopt reproduce --cores 2 --configfile THIS_FILE
# It writes studies/NAME/figures and studies/NAME/results, where NAME is this file's name.
version: 1

# These apply to every experiment, and an experiment may set its own.
seed: 0
draws: 100  # random channels for each point
engine: batched  # or cvxpy, which is slower and reads like the paper
trials: 1000  # samples of the Gaussian randomization
effort: 1  # scales the random starts of every search
robust: true  # with a csi_error, methods know its variance

experiments:
  # The name of an experiment is the name of its figure.
  my_sweep:
    kind: maxmin  # the rate that every user gets
    network: interference  # or broadcast
    channels:
      model: rayleigh  # or rician, with k_factor; or cellular, with power_dbm and noise_dbm
      users: 3  # With one SNR, any one number here may be a list, and becomes the axis.
      antennas: 2
      # rx_antennas: 1
      # cells: 3  # transmitters; by default one for each user
      # correlation: 0.7  # between neighbouring antennas
      # cross_gain_db: -6  # interfering links, relative to direct ones
      # csi_error: 0.05  # methods see only an estimate
    # sites: 2  # a budget for each of two groups of antennas
    # tx_evm: 0.05  # distortion; also rx_evm
    # For your own channels, with a path relative to this file:
    # channels: {file: channels.mat, variable: H, axes: "rx,tx,antenna,draw"}
    snr_db: "0:10:30"  # start:step:stop, or a list such as [0, 15]
    methods: [proper, separate, joint]  # with sites or distortion, leave out separate

  # The other kinds. Remove the # in front of those that you want.
  # my_sum:
  #   kind: sumrate  # the weighted sum rate
  #   channels: {users: 3, antennas: 2}
  #   weights: [1, 2, 1]
  #   snr_db: "0:10:30"
  #   methods: [proper, joint]
  # my_power:
  #   kind: power  # the least power for these rates
  #   channels: {users: 3, antennas: 4}
  #   min_rates: {sweep: [0.5, 1, 2]}
  #   snr_db: 20
  #   methods: [zf, proper]
  # my_efficiency:
  #   kind: efficiency  # the sum rate over the consumed power
  #   channels: {users: 3, antennas: 2}
  #   circuit_power: 2
  #   snr_db: "0:10:30"
  #   methods: [proper, joint]
  # my_crowd:
  #   kind: users  # the max-min rate against the number of users
  #   channels: {users: [2, 3, 4], antennas: 2}
  #   snr_db: 10
  #   methods: [proper, joint]
  # my_cdf:
  #   kind: cdf  # how the users' rates are distributed
  #   channels: {users: 3, antennas: 4}
  #   snr_db: 10
  #   methods: [mrt, zf, rzf, proper]  # and your own function, as mine.py:mine
  # my_gain:
  #   kind: gain  # of joint over proper, in percent
  #   of: [my_crowd]
  # my_distance:
  #   kind: optimality  # how far each method is from the proven optimum
  #   channels: {users: 2, antennas: [1, 2]}
  #   snr_db: [0, 20]
  #   methods: [proper, separate, joint]
  # my_region:
  #   kind: region  # the rate region of one draw with two users
  #   title: My channel
  #   channels: {users: 2, antennas: 2}
  #   draw: 1
  #   snr_db: 10
  #   methods: [proper, separate, joint]
  #   outer_bound: true
  # my_channels:
  #   kind: channels  # the coefficients behind a region
  #   of: [my_region]
  # my_rivals:
  #   kind: rivals  # a table of several methods on the channels of some regions
  #   of: [my_region]
  #   methods: [proper, joint, tdma, proper-scheduled, joint-scheduled]
  # my_signals:
  #   kind: signals  # scatter plots of signal and interference
  #   channels: {users: 2, antennas: 1}
  #   snr_db: 10
  #   methods: [proper, joint]
  # my_ratio:
  #   kind: ratio  # how well the paper's randomization rounds
  #   channels: {users: [2, 3], antennas: 1}
  #   snr_db: 10
  #   methods: [separate]
