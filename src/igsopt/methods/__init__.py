"""One module per algorithm, and the pieces that algorithms share."""
