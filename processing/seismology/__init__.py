"""The science, as plain functions and frozen dataclasses over numpy arrays."""
