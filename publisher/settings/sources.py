"""[sources] in reunite.toml."""

from publisher.settings.section import Section


class Source(Section):
    pass
