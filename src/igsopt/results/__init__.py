"""Per-draw results on disk: shards and saved designs."""
