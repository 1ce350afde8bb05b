"""Each event's source parameters and attenuation, and what they show across a network."""
