"""From triggers to a catalogue: picks, origins, amplitudes and magnitudes."""
