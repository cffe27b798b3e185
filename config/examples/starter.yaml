# Your own study. Run it with:  igsopt reproduce --cores 2 --configfile THIS_FILE
# It writes studies/NAME/figures and studies/NAME/results, where NAME is this file's name.
version: 1

# These apply to every experiment, and an experiment may set its own.
seed: 0
draws: 100  # random channels for each point
engine: batched  # or cvxpy, which is slower and reads like the paper
trials: 1000  # samples of the Gaussian randomization
effort: 1  # more starts for joint and refined

experiments:
  # The name of an experiment is the name of its figure.
  my_sweep:
    kind: maxmin  # or region, users, ratio, signals
    network: interference  # or broadcast
    channels:
      model: rayleigh  # or rician, with k_factor
      users: 3
      antennas: 2
      # correlation: 0.7  # between neighbouring antennas
      # cross_gain_db: -6  # interfering links, relative to direct ones
    snr_db: "0:10:30"  # start:step:stop, or a list such as [0, 15]
    methods: [proper, separate, joint]

  # my_region:
  #   kind: region
  #   title: My measured channel
  #   channels:
  #     file: channels.mat  # .mat, .npy, .npz or .csv, relative to this file
  #     variable: H
  #     axes: rx,tx,antenna,draw
  #   draw: 1
  #   snr_db: 10
  #   methods: [proper, separate, joint]
