"""What an operator sees of the server itself: its processes, queues and disk."""
