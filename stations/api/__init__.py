"""The REST routes of networks and sites."""
