"""PDF reports. Their libraries are slow to load, so they are imported when one is made."""
