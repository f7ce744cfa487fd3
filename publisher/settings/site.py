"""[site] in reunite.toml."""

import re

from pydantic import Field, field_validator

from publisher.records.values import storable
from publisher.settings.section import Section


class Emergency(Section):
    name: str = Field(
        min_length=1, max_length=100, description="Whom to call in an emergency, such as Ambulance."
    )
    number: str = Field(description='Their phone number, such as "112".')

    @field_validator("number", mode="before")
    @classmethod
    def _number(cls, number: object) -> str:
        if not re.fullmatch(r"[+*#(]?[0-9][0-9 ().#*-]{1,24}", str(number).strip()):
            raise ValueError("must be a phone number, such as 112")
        return str(number)


class Site(Section):
    logo: str = Field(
        default="", description="An image in the registry's folder: PNG, JPEG, WebP or SVG."
    )
    colour: str = Field(
        default="#14598f",
        description="Of links and buttons. It is made darker or lighter where text needs that.",
    )
    notice: str = Field(
        default="", max_length=1000, description="Shown at the top of the home page, as written."
    )
    emergency: tuple[Emergency, ...] = Field(default=(), max_length=10)

    @field_validator("colour")
    @classmethod
    def _colour(cls, colour: str) -> str:
        if not re.fullmatch("#([0-9a-f]{3}){1,2}", colour.lower()):
            raise ValueError('must be a colour in hexadecimal, such as "#14598f"')
        return colour.lower()

    @field_validator("notice")
    @classmethod
    def _notice(cls, notice: str) -> str:
        return storable(notice)
