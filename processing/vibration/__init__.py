"""Ground-motion records, and their compliance with limits."""
