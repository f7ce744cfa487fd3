from tests.command_line import reunite  # noqa: F401
