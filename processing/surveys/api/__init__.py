"""Its routes under /api/v1/."""
