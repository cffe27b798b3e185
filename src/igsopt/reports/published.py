"""Numbers printed in the paper. They appear only as labelled comparisons."""

PAPER_DRAWS = 1000
PAPER_SNR_DB = 10

# Experiment -> its number in the paper
PAPER_ITEMS = {
    "approximation_ratio": "Table I",
    "channels": "Table II",
    "region_h1": "Fig. 1",
    "region_h2": "Fig. 2",
    "maxmin_k2_m1": "Fig. 3",
    "maxmin_k3_m2": "Fig. 4",
    "region_bc": "Fig. 5",
}

# Table I: (antennas, users) -> (mean, standard deviation)
APPROXIMATION_RATIO = {
    (1, 2): (1.0, 0.0),
    (1, 3): (1.032, 0.092),
    (1, 4): (1.138, 0.245),
    (1, 5): (1.267, 0.350),
    (1, 6): (1.391, 0.441),
    (2, 2): (1.0, 0.0),
    (2, 3): (1.012, 0.068),
    (2, 4): (1.162, 0.388),
    (2, 5): (1.401, 0.621),
    (2, 6): (1.640, 0.691),
}

# Table II: (experiment, transmitter) -> cosine
COSINES = {
    ("region_h1", 1): 0.9961,
    ("region_h1", 2): 0.9997,
    ("region_h2", 1): 0.6601,
    ("region_h2", 2): 0.7793,
}
