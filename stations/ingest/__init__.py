"""Taking in what agents upload."""
