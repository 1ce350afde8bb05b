"""What the FDSN web services share, and those that serve waveforms and metadata."""
