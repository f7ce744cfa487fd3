"""Format the site's words, dates and numbers in one language, ready to be put in HTML."""

from datetime import date, tzinfo
from functools import cache, cached_property, lru_cache
from types import SimpleNamespace

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.numbers import format_decimal
from markupsafe import Markup, escape

from publisher import languages
from publisher.privacy import CONTACT_US
from publisher.records import Status
from publisher.records.times import to_datetime
from publisher.settings import Settings

_PREFIX = "site."


@cache
def site_languages() -> tuple[str, ...]:
    return tuple(
        code
        for code in languages.languages()
        if f"{_PREFIX}language_name" in languages.own_messages(code)
    )


def first_language(settings: Settings) -> str:
    return next(
        (code for code in settings.languages if code in site_languages()), languages.ENGLISH
    )


class Words(SimpleNamespace):
    """Messages as attributes, which Jinja reads several times faster than a mapping's keys."""

    def __getitem__(self, key: str) -> Markup:
        return Markup(vars(self)[key])


class Wording:
    """The site's messages and formats in one language.

    With `shared`, each message is marked with its key, so that the browser can translate it.
    """

    def __init__(self, code: str, settings: Settings, *, shared: bool = False) -> None:
        self.code = code
        self.folder = "" if code == first_language(settings) else f"{code}/"
        self._shared = shared
        self._operator = settings.operator or settings.domain
        self._zone: tzinfo = settings.zone
        try:
            self._locale = Locale.parse(code)
        except UnknownLocaleError:
            self._locale = Locale.parse(languages.ENGLISH)
        self.direction = self._locale.text_direction
        self.messages = {
            key.removeprefix(_PREFIX): text
            for key, text in languages.messages(code).items()
            if key.startswith(_PREFIX)
        }
        if settings.deaths != "publish":
            del self.messages["status_believed_dead"]
        self.name = self.messages["language_name"]
        self.time = lru_cache(maxsize=64)(self._time)  # a person's page shows most times twice
        self._day = lru_cache(maxsize=4096)(self._mark_day)
        self._date = lru_cache(maxsize=4096)(self._format_date)

    @cached_property
    def words(self) -> Words:
        """Return the messages that take no values."""
        return Words(
            **{key: self.say(key) for key, text in self.messages.items() if "{" not in text}
        )

    @cached_property
    def statuses(self) -> dict[str, Markup]:
        keys = {str(status): f"status_{status or 'none'}" for status in ("", CONTACT_US, *Status)}
        return {
            status: self.say(key, operator=self._operator)
            for status, key in keys.items()
            if key in self.messages
        }

    def plain(self, key: str, /, **values: object) -> str:
        return self.messages[key].format_map(values)

    def say(self, key: str, /, **values: object) -> Markup:
        """Return a message as HTML, with its values filled in.

        Each value is isolated, so that a name or a number in another writing direction cannot
        reorder the sentence.
        """
        slot = Markup('<bdi data-v="{0}">{1}</bdi>' if self._shared else "<bdi>{1}</bdi>")
        text = escape(self.messages[key]).format_map(
            {name: slot.format(name, value) for name, value in values.items()}
        )
        return Markup(f'<span data-t="{key}">{text}</span>') if self._shared else text

    def keyword(self, command: str) -> str:
        """Return the word that the bots know for `command` in this language."""
        keywords = languages.messages(self.code).get(f"bot.command.{command}", command)
        return keywords.split(",")[0].strip().upper()

    def number(self, number: int) -> str:
        return format_decimal(number, locale=self._locale)

    def _time(self, time: str) -> Markup:
        """Return a <time> in the disaster's zone. A script converts it to the reader's."""
        try:
            moment = to_datetime(time).astimezone(self._zone)
        except (ValueError, OverflowError):
            return self.words["undated"]
        zone = moment.tzname() or ""
        clock = f"{moment.hour:02}:{moment.minute:02} {zone if zone.isalpha() else 'UTC' + zone}"
        return Markup(
            f'<time datetime="{escape(time)}">{self._date(moment.date())}, {clock}</time>'
        )

    def day(self, time: str) -> Markup:
        try:
            return self._day(to_datetime(time).astimezone(self._zone).date())
        except (ValueError, OverflowError):
            return self.words["undated"]

    def _mark_day(self, day: date) -> Markup:
        return Markup(f'<time datetime="{day}">{self._date(day)}</time>')

    def _format_date(self, day: date) -> str:
        # The month is a word: 03/04 is a different day to different readers.
        return format_date(
            day, "d MMM y" if self.code == languages.ENGLISH else "long", self._locale
        )
