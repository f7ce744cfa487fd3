"""[bots] in reunite.toml."""

from pydantic import Field

from publisher.settings.section import Section


class Bots(Section):
    messages_per_hour: int = Field(
        default=100,
        ge=1,
        description="Past this, a sender is told once to wait and then gets no reply that hour.",
    )
    reports_per_hour: int = Field(
        default=60,
        ge=1,
        description="The most people, notes and requests that one sender may add in an hour.",
    )
