"""The archive: recent records in the database, older ones in files, and one way to read."""
