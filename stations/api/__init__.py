"""The REST routes of networks, sites, alerts and the archive."""
