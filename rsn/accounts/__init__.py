"""People, and the tokens that their programs use."""
