"""Who belongs to a network, what each wants to be told, and what each has changed."""
