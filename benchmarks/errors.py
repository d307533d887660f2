"""The failure that is shown as a message instead of a traceback."""


class UsageError(Exception):
    """The arguments or the input files do not allow the command to go on."""
