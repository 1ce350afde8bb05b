"""A mine's own grid and plans."""
