"""Catalogues in and out: importing a past one, and exporting any selection."""
