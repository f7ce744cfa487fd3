"""The site's web forms. They need no provider, and are on whenever `gateway_url` is set."""

from bot.channels.web.forms import routes

__all__ = ["routes"]
