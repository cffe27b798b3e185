"""Where channels come from: random models, and the readers of channel files."""
