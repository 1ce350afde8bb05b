"""Source parameters and attenuation from P and S spectra. `event.measure_source` is the way in."""
