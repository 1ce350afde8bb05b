"""Calibrating a network's magnitudes, and what they say of its reach."""
