"""Sites, sensors and their responses, brought in from StationXML or a table."""
