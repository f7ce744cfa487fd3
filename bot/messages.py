"""What passes between a channel and the conversation."""

from dataclasses import dataclass
from typing import NamedTuple

from bot.capabilities import Capabilities, capabilities_of
from publisher.intake.senders import Address as Address


@dataclass(frozen=True)
class Incoming:
    sender: Address
    message_id: str  # the same each time that the provider delivers this message
    text: str = ""
    language: str = ""  # the provider's hint, such as "pt-br"
    photo: bytes | None = None  # a JPEG that `bot.photos` has cleaned
    location: str = ""  # a pin, as "latitude, longitude"
    unreadable: bool = False  # it held a sticker, a voice note or a photo that could not be used
    edited: bool = False
    provider_capabilities: Capabilities | None = None  # where they differ from the channel's

    @property
    def capabilities(self) -> Capabilities:
        return self.provider_capabilities or capabilities_of(self.sender.channel)


class Choice(NamedTuple):
    label: str
    answer: str  # at most 64 bytes; a press of the button comes back as a message with this text


@dataclass(frozen=True)
class Reply:
    text: str  # already fitted to its channel; "" sends nothing
    # Only for a channel with buttons. Elsewhere the choices are numbered in the text.
    choices: tuple[Choice, ...] = ()
