"""What reunite.toml can say. Secrets are never in it: they come from the environment."""

import re
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from publisher.records.values import DOMAIN, storable
from publisher.settings.bots import Bots
from publisher.settings.delivery import Delivery
from publisher.settings.deploy import Deploy
from publisher.settings.section import Section, WebAddress
from publisher.settings.site import Site
from publisher.settings.sources import Source


class Feeds(Section):
    archive_all: bool = Field(
        default=False,
        description="Give the RSS and EDXL-TEC feeds archives too, not only the latest changes.",
    )


class Settings(Section):
    domain: str = Field(
        description="A domain that you control. It starts every record id: never change it."
    )
    title: str = Field(
        default="Reunite", min_length=1, description="The registry's name, on every page."
    )
    base_url: WebAddress = Field(
        default="", description="Where public/ is served. Default: https://DOMAIN/."
    )
    gateway_url: WebAddress = Field(
        default="", description="Where `reunite serve` is reached from outside."
    )
    languages: tuple[str, ...] = Field(
        default=("en",), min_length=1, description="The first is the default."
    )
    timezone: str = Field(
        default="UTC", description="The zone of the disaster, such as America/Caracas."
    )
    country: str = Field(
        default="",
        description=(
            "The country of the disaster, in two letters. "
            "Its shortest phone numbers are kept private too."
        ),
    )
    operator: str = Field(
        default="",
        description="Who runs the registry and how to reach them. It is published as written.",
    )
    sms_number: str = Field(
        default="", description="The number that people text. Default: $TWILIO_FROM, as last seen."
    )
    telegram_bot: str = Field(default="", description="The Telegram bot's username.")
    deaths: Literal["contact_us", "publish"] = Field(
        default="contact_us",
        description=(
            '"contact_us" shows a death as "There is news. '
            'Please contact ..."; "publish" states it.'
        ),
    )
    expiry_days: int = Field(
        default=180, ge=1, le=3650, description="How long our own records are kept."
    )
    site: Site = Site()
    feeds: Feeds = Feeds()
    bots: Bots = Bots()
    delivery: Delivery = Delivery()
    deploy: Deploy = Deploy()
    sources: tuple[Source, ...] = ()

    @property
    def site_url(self) -> str:
        """The root of the site, ending in a slash."""
        return (self.base_url or f"https://{self.domain}").rstrip("/") + "/"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @field_validator("domain")
    @classmethod
    def _domain(cls, domain: str) -> str:
        if not DOMAIN.fullmatch(domain.lower()):
            raise ValueError("must be a bare domain name, such as find.example.org")
        return domain.lower()

    @field_validator("title", "operator")
    @classmethod
    def _text(cls, text: str) -> str:
        return storable(text)

    @field_validator("languages")
    @classmethod
    def _languages(cls, languages: tuple[str, ...]) -> tuple[str, ...]:
        if not all(re.fullmatch("[a-z]{2,3}", language) for language in languages):
            raise ValueError("must be language codes, such as en or es")
        return languages

    @field_validator("timezone")
    @classmethod
    def _timezone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("must be the name of a time zone, such as America/Caracas") from None
        return name

    @field_validator("country")
    @classmethod
    def _country(cls, country: str) -> str:
        if not re.fullmatch("([A-Z]{2})?", country.upper()):
            raise ValueError("must be a two-letter country code, such as VE")
        return country.upper()

    @field_validator("sms_number")
    @classmethod
    def _sms_number(cls, number: str) -> str:
        if not re.fullmatch(r"(\+?[0-9][0-9 ()-]{1,24})?", number):
            raise ValueError("must be a phone number or short code, such as +1 202 555 0100")
        return number

    @field_validator("telegram_bot")
    @classmethod
    def _telegram_bot(cls, name: str) -> str:
        if not re.fullmatch(r"(@?[A-Za-z0-9_]{3,32})?", name):
            raise ValueError("must be a bot's username, such as find_people_bot")
        return name.removeprefix("@")
