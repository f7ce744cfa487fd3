"""Write records as Atom or RSS 2.0 feeds, with RFC 5005 links.

The records are embedded as the PFIF and EDXL-TEC specifications recommend.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from email.utils import format_datetime
from functools import cache
from html import escape
from typing import Literal, NamedTuple
from urllib.parse import quote

from lxml import etree

from publisher.formats.versions import ATOM, HISTORY, PFIF_1_1, Version
from publisher.formats.xml_writer import Frame, elements, frame, root_element, serialised
from publisher.records import Bundle, Note, Person, Record, domain_of
from publisher.records.times import UNDATED, to_datetime
from publisher.records.values import is_valid, storable

Syntax = Literal["atom", "rss"]

_ATOM_NS = f"{{{ATOM}}}"
_MAX_NOTE_TITLE = 80


class Feed(NamedTuple):
    syntax: Syntax
    version: Version
    id: str  # the address of the subscription document
    title: str
    subtitle: str
    site_url: str
    updated: str
    links: tuple[tuple[str, str], ...] = ()  # (rel, href)
    is_archive: bool = False


def write_feed(feed: Feed, bundles: Iterable[Bundle]) -> Iterator[bytes]:
    return feed_frame(feed).around(entry for bundle in bundles for entry in entries(feed, bundle))


def feed_frame(feed: Feed) -> Frame:
    prefixes = {feed.version.prefix: feed.version.namespace}
    if feed.is_archive:
        prefixes["fh"] = HISTORY
    if feed.syntax == "atom":
        root = head = etree.Element(_ATOM_NS + "feed", nsmap={None: ATOM} | prefixes)
        _add_children(
            head,
            _ATOM_NS,
            id=feed.id,
            title=feed.title,
            subtitle=feed.subtitle,
            updated=feed.updated,
        )
        _add_children(etree.SubElement(head, _ATOM_NS + "author"), _ATOM_NS, name=feed.title)
        etree.SubElement(head, _ATOM_NS + "link", rel="alternate", href=feed.site_url)
    else:
        root = etree.Element("rss", version="2.0", nsmap={"atom": ATOM, **prefixes})
        head = etree.SubElement(root, "channel")
        built = _rfc822(feed.updated)
        _add_children(
            head,
            "",
            title=feed.title,
            link=feed.site_url,
            description=feed.subtitle,
            lastBuildDate=built,
        )
    for rel, href in feed.links:
        etree.SubElement(head, _ATOM_NS + "link", rel=rel, href=href)
    if feed.is_archive:
        etree.SubElement(head, f"{{{HISTORY}}}archive")
    return frame(root, head)


def entries(feed: Feed, bundle: Bundle) -> Iterator[bytes]:
    """Yield one entry for a person with their notes, or one for each note without a person."""
    records: Iterable[Record] = [bundle.person] if bundle.person else bundle.notes
    for record, element in zip(records, elements(bundle, feed.version), strict=False):
        yield wrap_in_entry(feed, record, element)


def wrap_in_entry(feed: Feed, record: Record, element: etree._Element) -> bytes:
    """Wrap a record's XML element in an Atom entry or an RSS item, and serialise it."""
    entry = _atom_entry(feed, record) if feed.syntax == "atom" else _rss_item(feed, record)
    if feed.version is PFIF_1_1:  # PFIF 1.1 embeds a whole document in each entry
        entry.insert(0, root_element(feed.version))
        entry[0].append(element)
    else:
        entry.insert(0, element)
    return serialised(entry)


def _atom_entry(feed: Feed, record: Record) -> etree._Element:
    entry = copy(_blank_entry(with_source=isinstance(record, Person)))
    identifier, title, updated, author, content, *source = entry
    identifier.text = f"{feed.version.prefix}:{quote(record.record_id, safe='/:@!$&()*+,;=')}"
    title.text, content.text = map(storable, _summary(record))
    updated.text = storable(_date(record))
    author[0].text = storable(record.author_name or domain_of(record.record_id))
    if record.author_email:
        _add_children(author, _ATOM_NS, email=_email(record))
    if source:
        source[0][0].text = storable(feed.title)
    return entry


@cache
def _blank_entry(*, with_source: bool) -> etree._Element:
    source = "<source><title/></source>" if with_source else ""
    children = f'<id/><title/><updated/><author><name/></author><content type="html"/>{source}'
    return etree.fromstring(f'<entry xmlns="{ATOM}">{children}</entry>')


def _rss_item(feed: Feed, record: Record) -> etree._Element:
    item = etree.Element("item")
    title, html = _summary(record)
    etree.SubElement(item, "guid", isPermaLink="false").text = storable(record.record_id)
    author = _email(record) and f"{record.author_email} ({record.author_name})"
    # Feed readers treat an RSS title as HTML, and RSS has no way to mark it as plain text.
    title = title.replace("<", "‹").replace(">", "›")
    _add_children(
        item, "", title=title, author=author, pubDate=_rfc822(_date(record)), description=html
    )
    if isinstance(record, Person):
        if record.source_name:
            etree.SubElement(item, "source", url=feed.id).text = storable(record.source_name)
        if record.source_url.startswith(("http://", "https://")):
            _add_children(item, "", link=record.source_url)
    return item


def _summary(record: Record) -> tuple[str, str]:
    """Return a title and an HTML body, for people who use an ordinary feed reader."""
    if isinstance(record, Note):
        lines = [
            record.status.replace("_", " ").capitalize(),
            record.last_known_location,
            record.text,
        ]
        title = " ".join((record.text or lines[0] or "Note").split())
        title = title if len(title) <= _MAX_NOTE_TITLE else title[: _MAX_NOTE_TITLE - 1] + "…"
    elif record.is_placeholder:
        title, lines = "Removed", ["This record has expired or was deleted."]
    else:
        title = record.full_name.partition("\n")[0]
        lines = [
            record.full_name,
            record.age and f"Age {record.age}",
            record.home_city,
            record.description,
        ]
    return title, "<br>".join(map(escape, filter(None, lines)))


def _add_children(parent: etree._Element, namespace: str, **texts: str) -> None:
    """Add a child element for each keyword whose text is not empty."""
    for name, text in texts.items():
        if text:
            etree.SubElement(parent, namespace + name).text = storable(text)


def _email(record: Record) -> str:
    return record.author_email if is_valid("author_email", record.author_email) else ""


def _date(record: Record) -> str:
    return record.source_date or record.entry_date or UNDATED


def _rfc822(time: str) -> str:
    return format_datetime(to_datetime(time), usegmt=True)
