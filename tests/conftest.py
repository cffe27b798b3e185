import os

# Test workers run side by side, so each gets one BLAS thread.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")
# The tests start hundreds of processes, which would each compile every module again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
