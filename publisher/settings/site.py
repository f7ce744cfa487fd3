"""[site] in reunite.toml."""

from publisher.settings.section import Section


class Site(Section):
    pass
