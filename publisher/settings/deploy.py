"""[deploy] in reunite.toml."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from publisher.settings.section import Section, WebAddress


class Deploy(Section):
    target: str = Field(
        default="", description="Where the site goes: a folder, or s3://BUCKET/PREFIX."
    )
    endpoint: WebAddress = Field(
        default="", description="The address of an S3-compatible store, such as R2."
    )
    command: str = Field(
        default="",
        description=(
            "Instead of a target: your own shell command, which uploads the folder $REUNITE_SITE."
        ),
    )
    pause_seconds: int = Field(
        default=0,
        ge=0,
        le=86_400,
        description="The least time between the deploys of `serve`, for a host's quota.",
    )
    host: Literal["", "cloudflare-pages", "netlify", "github-pages", "other"] = Field(
        default="",
        description=(
            "Whose limits a build warns of: "
            '"cloudflare-pages", "netlify", "github-pages" or "other". Default: all.'
        ),
    )

    @property
    def is_set(self) -> bool:
        return bool(self.target or self.command)

    @field_validator("target")
    @classmethod
    def _target(cls, target: str) -> str:
        is_bucket = re.fullmatch(r"s3://[A-Za-z0-9._-]{3,255}(/.*)?", target)
        # "host:path" would quietly make a local folder of that name. One letter is a Windows drive.
        if not target.isprintable() or (re.match(r"[^/\\]{2,}:", target) and not is_bucket):
            raise ValueError(
                "must be a folder or s3://BUCKET/PREFIX (reach any other place with deploy.command)"
            )
        return target

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.target and self.command:
            raise ValueError("takes a target or a command, not both")
        if self.endpoint and not self.target.startswith("s3://"):
            raise ValueError("has an endpoint, so its target must be s3://BUCKET/PREFIX")
        return self
