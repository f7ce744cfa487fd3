"""[delivery] in reunite.toml."""

import re

from pydantic import Field, field_validator

from publisher.settings.section import Section


class Delivery(Section):
    daily_segments: int = Field(
        default=20_000,
        ge=0,
        description=(
            "The spending cap: SMS segments and WhatsApp messages sent in a UTC day. "
            "Past it, reports are still stored, replies stop and news waits."
        ),
    )
    sms_rate: float = Field(
        default=1,
        gt=0,
        le=1000,
        description=(
            "Segments a second that Twilio lets your number send: "
            "1 for a US long code, 100 for a short code."
        ),
    )
    whatsapp_from: str = Field(
        default="", description="Your WhatsApp sender's number. Default: $TWILIO_FROM."
    )
    whatsapp_template: str = Field(
        default="",
        description=(
            "The Content SID (HX...) of an approved WhatsApp template that asks people to "
            "reply for news."
        ),
    )

    @field_validator("whatsapp_from")
    @classmethod
    def _number(cls, text: str) -> str:
        number = re.sub(r"^whatsapp:|[ ()-]", "", text)
        if not re.fullmatch(r"(\+[0-9]{7,15})?", number):
            raise ValueError("must be a number with its country code, such as +1 202 555 0100")
        return number

    @field_validator("whatsapp_template")
    @classmethod
    def _content_sid(cls, sid: str) -> str:
        if not re.fullmatch("(HX[0-9a-fA-F]{32})?", sid):
            raise ValueError("must be a Content SID: HX and 32 hexadecimal digits")
        return sid
