"""The inner parts of `processing.seismology.location`. Nothing here is public."""
