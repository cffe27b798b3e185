"""Local searches over all precoders, which go beyond the paper."""
