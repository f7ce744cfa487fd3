"""[[sources]] in reunite.toml: the registries that `serve` mirrors."""

from pydantic import Field

from publisher.settings.section import Section, WebAddress


class Source(Section):
    url: WebAddress = Field(
        min_length=1, description="A partner's PFIF document or feed, or another Reunite site."
    )
    every_minutes: int = Field(
        default=15, ge=1, le=10_080, description="How often `reunite serve` pulls it."
    )
    key_env: str = Field(
        default="",
        pattern=r"^([A-Z_][A-Z0-9_]*)?$",
        description=(
            "The name of the environment variable that holds the partner's API key, "
            "if it needs one."
        ),
    )
