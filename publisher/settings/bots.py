"""[bots] in reunite.toml."""

from publisher.settings.section import Section


class Bots(Section):
    pass
