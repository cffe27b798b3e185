"""Measurements of speed and robustness. They run on one core, so BLAS gets one thread."""

import os

for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
