"""Everything in one file, which either database accepts. docs/backup.md has its layout."""
