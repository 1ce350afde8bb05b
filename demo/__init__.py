"""The example network and the simulator behind it."""
