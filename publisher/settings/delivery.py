"""[delivery] in reunite.toml."""

from publisher.settings.section import Section


class Delivery(Section):
    pass
