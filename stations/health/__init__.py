"""How well each site is working."""
