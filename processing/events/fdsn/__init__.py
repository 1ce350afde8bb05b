"""The FDSN event service."""
