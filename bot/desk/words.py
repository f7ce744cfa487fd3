"""The desk's wording, shared by its pages and the command line."""

import re
from datetime import tzinfo

from publisher.records import Status
from publisher.records.screening import Doubt
from publisher.records.times import to_datetime
from publisher.review.actions import ACTIONS
from publisher.review.audit import AuditEntry
from publisher.store import Review, StoredNote, StoredPerson
from publisher.store.schema.desk import NOT_PUBLISHED

STATUSES = {
    Status.BELIEVED_MISSING.value: "Missing",
    Status.INFORMATION_SOUGHT.value: "News is sought",
    Status.BELIEVED_ALIVE.value: "Reported alive",
    Status.IS_NOTE_AUTHOR.value: "Said they are safe",
    Status.BELIEVED_DEAD.value: "Reported dead",
    "": "No news yet",
    NOT_PUBLISHED: "Not published",
}
REVIEWS = {
    Review.HELD.value: "Held: not public",
    Review.APPROVED.value: "Verified",
    Review.REJECTED.value: "Rejected: not public",
    Review.WITHDRAWN.value: "Withdrawn",
}
DOUBTS = {
    Doubt.DEATH.value: "May have died. They are not shown as alive.",
    Doubt.FOUND.value: "May have been found. They are not shown as missing.",
    Doubt.STATUS.value: "Their status was not understood, so none is shown.",
    Doubt.CHILD.value: "May be a child, and is protected as one.",
    Doubt.ILLNESS.value: "Words about an illness are withheld.",
    Doubt.MONEY.value: "Words about money are withheld.",
    Doubt.REFUSAL.value: "Does not want to be published.",
    Doubt.CONSENT.value: "The list gives no clear consent, so they are not published.",
    Doubt.REMOVED.value: (
        "Has the identity number, or the name and age, of somebody who was erased or hidden here."
    ),
}
CHANNELS = {
    "sms": "SMS",
    "whatsapp": "WhatsApp",
    "telegram": "Telegram",
    "web": "web form",
    "terminal": "terminal",
}

_LABELS = {
    "home_city": "Home town",
    "photo_url": "Photo",
    "source_url": "Source page",
    "profile_urls": "Profiles",
    "author_email": "Author's e-mail",
    "author_phone": "Author's phone",
    "author_name": "Author",
    "email_of_found_person": "Their e-mail",
    "phone_of_found_person": "Their phone",
    "last_known_location": "Place",
    "expiry_date": "Kept until",
}
_EVENTS = {
    "view": "Viewed",
    "invite": "Made a sign-in link",
    "revoke": "Revoked",
    "sign-in": "Signed in",
}


def label(field: str) -> str:
    return _LABELS.get(field, field.replace("_", " ").capitalize())


def describe_action(entry: AuditEntry) -> str:
    """Describe what an entry of the audit log did, in the past tense."""
    if entry.kind == "action":
        return ACTIONS[entry.action].done
    return _EVENTS.get(entry.action, "Signed out")


def origin_text(stored: StoredPerson | StoredNote) -> str:
    origin = stored.origin
    if origin.channel:
        return f"by {CHANNELS.get(origin.channel, origin.channel)}"
    return f"imported from {origin.source}" if origin.source else "at this desk"


def tel_number(text: str) -> str:
    """Return `text` as a number for a tel: link, or "" if it is not a phone number."""
    return re.sub(r"[^+0-9]", "", text) if re.fullmatch(r"\+?[0-9() .-]{7,25}", text) else ""


def when(time: str, now: str, zone: tzinfo) -> str:
    """Format a time for quick reading: how long ago if recent, otherwise in the registry's zone."""
    try:
        minutes = int((to_datetime(now) - to_datetime(time)).total_seconds() // 60)
        local = to_datetime(time).astimezone(zone)
    except (ValueError, TypeError, OverflowError):
        return time or "undated"
    if minutes in (-1, 0):
        return "just now"
    if 0 < minutes < 24 * 60:
        return f"{minutes} min ago" if minutes < 120 else f"{minutes // 60} hours ago"
    return f"{local.day} {local:%b %Y, %H:%M}"
