"""Reading a built site's feeds as a mirror would."""

import copy

import feedparser
from lxml import etree

from publisher.formats.versions import ATOM, EDXL_TEC, PFIF_1_4
from publisher.formats.xml_writer import root_element

SCHEMAS = {PFIF_1_4: "pfif-1.4.rng", EDXL_TEC: "edxl-tec-registry-1.0.rng"}


def chain(start):
    """A subscription document and its archives, newest first."""
    documents = [start]
    while links := etree.parse(documents[-1]).findall(f".//{{{ATOM}}}link[@rel='prev-archive']"):
        documents.append(documents[-1].parent / links[0].get("href"))
    return documents


def assert_valid(data, reference):
    """Check a feed with feedparser, and a document or a feed's records against their schema."""
    root = etree.fromstring(data)
    if root.tag in ("rss", f"{{{ATOM}}}feed"):
        parsed = feedparser.parse(data)
        assert not parsed.bozo, parsed.bozo_exception
    version = next(version for version in SCHEMAS if version.namespace in root.nsmap.values())
    if etree.QName(root).namespace != version.namespace:
        records = root.xpath(
            "//*[local-name()='entry' or self::item]/v:*", namespaces={"v": version.namespace}
        )
        assert len(records) == len(parsed.entries)
        root = root_element(version)
        root.extend(map(copy.deepcopy, records))
    etree.RelaxNG(etree.parse(reference / "spec" / SCHEMAS[version])).assertValid(root)
