"""Results as tables and figures, for pages, the API and commands alike."""
