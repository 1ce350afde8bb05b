"""How the ground under a sensor rings: polarization, spectral ratios and array analysis."""
