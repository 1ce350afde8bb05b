"""The REST routes of events."""
