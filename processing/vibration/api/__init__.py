"""The REST routes of ground motion and compliance."""
