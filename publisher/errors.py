"""The one exception that reaches a user."""


class ReuniteError(Exception):
    """An error that the user can fix. Its message is one line that names the cause and place."""
