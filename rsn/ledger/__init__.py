"""The ledger of owed work: the database says what is owed, and Celery only hurries it."""
