"""Rate splitting: each transmitter adds a stream that all of its users decode first."""
