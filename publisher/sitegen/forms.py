"""Define the web forms' fields.

The site publishes these forms empty, and the gateway reads what they send.
"""

from typing import NamedTuple

from publisher.records import Status

OTHER_NEWS = "other"


class Field(NamedTuple):
    name: str
    label: str  # a message's key, as is `hint`
    hint: str = ""
    required: bool = False
    choices: tuple[str, ...] = ()
    autocomplete: str = "off"


_NAME = Field("name", "field_name", required=True)
_ABOUT = (Field("age", "field_age", "field_age_hint"), Field("town", "field_town"))
_CODE = Field("code", "field_code", "field_code_hint", required=True)
_PLACE = Field("place", "field_place")
_TEXT = Field("text", "field_text")
_PHOTO = Field("photo", "field_photo")
_AUTHOR = Field("author", "field_author", autocomplete="name")
_CONTACT = Field("contact", "field_contact", "field_contact_hint", autocomplete="tel")
_NEWS = (
    Status.BELIEVED_ALIVE,
    Status.IS_NOTE_AUTHOR,
    Status.BELIEVED_MISSING,
    Status.BELIEVED_DEAD,
    OTHER_NEWS,
)

FORMS: dict[str, tuple[Field, ...]] = {
    "safe": (
        Field("name", "field_own_name", required=True, autocomplete="name"),
        *_ABOUT,
        Field("place", "field_own_place"),
        Field("text", "field_message"),
        _PHOTO,
        _CONTACT,
    ),
    "found": (_NAME, *_ABOUT, _PLACE, _TEXT, _PHOTO, _AUTHOR, _CONTACT),
    "missing": (
        _NAME,
        *_ABOUT,
        Field("place", "field_last_seen"),
        Field("text", "field_looks"),
        _PHOTO,
        _AUTHOR,
        _CONTACT,
    ),
    "note": (
        _CODE,
        Field("status", "field_status", choices=_NEWS),
        _PLACE,
        _TEXT,
        _PHOTO,
        _AUTHOR,
        _CONTACT,
    ),
    "correct": (
        _CODE,
        Field("request", "field_request", required=True, choices=("correction", "removal")),
        Field("text", "field_reason", required=True),
        _CONTACT,
    ),
}
