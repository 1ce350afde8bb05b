"""Mapping unstable ground: studies of permanent sites, and of uploaded surveys."""
