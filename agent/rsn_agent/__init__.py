"""The program that runs at a site and sends its recordings to an RSN server."""

__version__ = "0.1.0"
