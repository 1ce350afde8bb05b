"""What is worked out from the data: one Django app per topic, and the science."""
