"""Networks with antennas to spare, where one start and a few matrix steps are enough."""
