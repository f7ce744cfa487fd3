"""What each channel can do. The conversation and the outbox read this, never a channel's name."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Capabilities:
    """The defaults describe plain text that is free and can be sent at any time."""

    buttons: bool = False  # without them, choices are numbered in the text
    segmented: bool = False  # length and cost are counted in SMS segments
    max_characters: int = 1600  # of a reply that is not segmented
    paid: bool = False  # messages count toward delivery.daily_segments
    push: bool = True  # we can write to somebody later, with news or a relayed message
    service_window: bool = False  # but only within 24 hours of their last message
    cancel_means_stop: bool = False  # CANCEL, END and QUIT opt out, as STOP does
    carrier_confirms_stop: bool = False  # the provider answers STOP itself and blocks our reply


PLAIN_TEXT = Capabilities()
SMS = Capabilities(segmented=True, paid=True, cancel_means_stop=True)

# Keyed by the stored channel name, which says how somebody is reached but not by which provider.
_CHANNELS = {
    "sms": SMS,
    "whatsapp": Capabilities(paid=True, service_window=True, cancel_means_stop=True),
    "telegram": Capabilities(buttons=True),
    "web": Capabilities(push=False),
}


def capabilities_of(channel: str) -> Capabilities:
    """Look a channel up by its stored name. Any other, such as the terminal, is plain text."""
    return _CHANNELS.get(channel, PLAIN_TEXT)
