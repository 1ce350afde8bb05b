"""The errors that are the user's to mend."""


class InputError(Exception):
    """Bad input. The text names the cause, and is shown to the user as it stands."""


class ConflictError(InputError):
    """Good input that someone else's change has overtaken."""
