"""The one exception that reaches a user."""


class ReuniteError(Exception):
    """Something the user can put right. Its message is one line that names the cause and the place."""
