"""The REST routes of events and their ground motion."""
