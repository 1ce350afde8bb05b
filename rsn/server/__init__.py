"""Running the server: its processes, and the supervisor that keeps them up."""
