"""Proper beamforming, (P1.1), by uplink-downlink duality."""
