"""Networks, their sites, and the data that the sites send."""
