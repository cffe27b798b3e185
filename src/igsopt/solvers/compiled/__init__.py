"""Building blocks for code that Numba compiles. Importing any of them loads Numba."""
