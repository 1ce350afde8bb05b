"""Where a study's recordings come from: files, or the archive."""
