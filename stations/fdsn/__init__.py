"""What the FDSN web services share, and the one that serves waveforms."""
