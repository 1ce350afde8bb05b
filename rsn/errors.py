"""The one kind of error that is the user's to mend."""


class InputError(Exception):
    """Bad input. The text names the cause, and is shown to the user as it stands."""
