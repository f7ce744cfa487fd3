"""[deploy] in reunite.toml."""

from publisher.settings.section import Section


class Deploy(Section):
    pass
