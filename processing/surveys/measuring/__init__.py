"""Taking a source through the science a step at a time, for jobs and commands alike."""
