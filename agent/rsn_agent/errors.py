"""The root of the errors that a person at the site can act on."""


class AgentError(Exception):
    """Its text names the cause and, where it is known, the cure."""
