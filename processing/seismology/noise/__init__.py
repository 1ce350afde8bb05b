"""Changes of seismic velocity, from correlations of ambient noise."""
