import gzip
import io
import json
import re
import string

import pytest
from lxml import html
from PIL import Image

from publisher.addresses import page_of, page_path
from publisher.errors import ReuniteError
from publisher.languages import own_messages
from publisher.privacy import Snapshot
from publisher.records import Note
from publisher.resources import SITE, TEMPLATES
from publisher.sample import invent
from publisher.sitegen import assets, build
from publisher.sitegen.people import MOST_NOTES
from publisher.sitegen.wording import site_languages
from publisher.store.originals import add_note, add_photo
from publisher.store.removal import delete_persons
from tests.records import SMS, day, note, person, stored, take, tell
from tests.site.rig import SETTINGS, jpeg

EVERYTHING = SETTINGS | {"gateway_url": "https://gateway.example.org"}


def text_of(registry, path):
    return " ".join(html.parse(registry.public_folder / path).getroot().body.text_content().split())


def page_with(registry, person_id="partner.example/p1"):
    return page_path(page_of(stored(registry, person_id).code))


def weight(registry, *paths):
    return sum(
        len(gzip.compress((registry.public_folder / path).read_bytes(), 6)) for path in paths
    )


def own_template(registry, name, text):
    path = registry.folder / "templates" / "site" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())


@pytest.mark.parametrize("settings", [{}, EVERYTHING], ids=["a domain alone", "everything"])
def test_every_page_is_private_warns_of_fraud_and_links_only_to_what_exists(
    make_registry, settings
):
    registry = make_registry(**settings)
    take(registry, person(home_city="Valencia"), note())
    build(registry)
    root = registry.public_folder
    for path in root.rglob("*.html"):
        page = html.parse(path).getroot()
        assert "noindex" in page.find(".//meta[@name='robots']").get("content")
        policy = page.find(".//meta[@http-equiv]").get("content")
        assert policy.startswith("default-src 'none'") and "unsafe" not in policy
        assert own_messages(page.get("lang"))["site.money"] in page.text_content()
        for element, _, link, _ in page.iterlinks():
            address = link.partition("#")[0]
            if ":" not in address:
                assert (
                    root / address[1:] if address.startswith("/") else path.parent / address
                ).is_file(), (
                    path,
                    link,
                )
            else:
                assert element.tag in ("a", "form") or address == "data:,", (path, link)
        assert bool(settings) or not page.xpath(
            "//form[@method='post'] | //a[starts-with(@href, 'sms:')]"
        )


def test_with_a_domain_alone_a_page_still_says_whom_to_tell(registry):
    take(registry, person())
    build(registry)
    assert f"Please contact find.example.org Give this code: {stored(registry).code}" in text_of(
        registry, page_with(registry)
    )


def test_home_with_all_its_scripts_is_within_14_kb_in_every_language(make_registry):
    registry = make_registry(**EVERYTHING)
    build(registry)
    scripts = [f"assets/{name}" for name in assets.modules("home.js")]
    for path in registry.public_folder.glob("**/index.html"):
        assert weight(registry, path, "counts.json", "sw.js", *scripts) <= 14_000, path


def test_the_fullest_page_of_a_million_people_is_within_40_kb(make_registry, monkeypatch):
    """8,192 pages hold 122 people each on average, and the fullest about 165."""
    registry = make_registry(**EVERYTHING)
    take(
        registry,
        *(
            one
            for bundle in invent(165, 1, registry.store.now())
            for one in (bundle.person, *bundle.notes)
        ),
    )
    with registry.view.snapshot() as view:
        people = [one for batch in view.everybody() for one in batch]
    people = sorted(
        (one._replace(code="7K" + one.code[2:]) for one in people), key=lambda one: one.code
    )
    monkeypatch.setattr(Snapshot, "pages", lambda *_: [("7k0", people)])
    build(registry)
    scripts = [f"assets/{name}" for name in assets.modules("person.js")]
    assert len(people) == 165
    assert weight(registry, "p/7k0.html", "assets/site.css", *scripts) <= 40_000


def test_counts_follow_the_records_and_one_note_rewrites_few_pages(registry, clock):
    take(
        registry,
        person(1),
        person(2, "Luis Mora"),
        person(3, "Eva Sol"),
        note(status="believed_missing"),
    )
    build(registry)
    clock.advance(hours=1)
    tell(registry, status="believed_alive")
    written = [
        path for path in build(registry).written if not path.startswith(("search/", "feeds/"))
    ]
    assert written == [page_with(registry), "counts.json", "index.html"]
    with registry.store.write() as tx:
        delete_persons(tx, [stored(registry, "partner.example/p3")])
    build(registry)
    counts = json.loads((registry.public_folder / "counts.json").read_text())
    assert [counts[name] for name in ("listed", "alive", "sought", "updated")] == [
        2,
        1,
        0,
        registry.store.now(),
    ]
    assert "people listed2 reported alive1 being looked for0" in text_of(registry, "index.html")


def test_a_photo_is_published_with_its_person_and_never_for_a_child(registry):
    take(registry, person(1, age="30"), person(2, "Eva Sol", age="9"))
    with registry.store.write() as tx:
        adult, child = (add_photo(tx, f"partner.example/p{number}", jpeg()) for number in (1, 2))
        add_note(tx, Note(person_record_id="partner.example/p1", photo_url=adult), SMS)
        add_note(tx, Note(person_record_id="partner.example/p2", photo_url=child), SMS)
    build(registry)
    assert [f"photos/{path.name}" for path in (registry.public_folder / "photos").iterdir()] == [
        adult
    ]
    assert "To protect children" in text_of(registry, page_with(registry, "partner.example/p2"))
    with registry.store.write() as tx:
        delete_persons(tx, [stored(registry)])
    assert adult in build(registry).removed


def test_a_flood_of_notes_shows_the_latest(registry):
    take(
        registry, person(), *(note(number, text=f"<{number}>") for number in range(MOST_NOTES + 5))
    )
    build(registry)
    text = text_of(registry, page_with(registry))
    assert re.findall(r"<(\d+)>", text) == [str(number) for number in range(MOST_NOTES + 4, 4, -1)]
    assert "Earlier news is in the data download" in text


@pytest.mark.parametrize("date", ["", "0001-01-01T00:00:00Z", day(2)])
def test_any_date_can_be_shown(make_registry, date):
    registry = make_registry(timezone="America/Caracas")
    take(
        registry,
        person(),
        note(status="believed_alive", source_date=date, last_known_location="Camp"),
    )
    build(registry)
    assert ("2 Mar 2024, 08:00 UTC-04" if date == day(2) else "Date not known") in text_of(
        registry, page_with(registry)
    )


def test_the_operator_sets_notice_contacts_logo_and_style(make_registry):
    site = (
        'logo = "logo.jpg"\nnotice = "Go to <b>the gym</b>"\n'
        '[[site.emergency]]\nname = "Fire"\nnumber = 171'
    )
    registry = make_registry(toml=f"[site]\n{site}")
    with pytest.raises(ReuniteError, match=r"site\.logo: .*logo\.jpg does not exist"):
        build(registry)
    (registry.folder / "logo.jpg").write_bytes(b"not a picture")
    with pytest.raises(ReuniteError, match="is not a PNG, JPEG"):
        build(registry)
    (registry.folder / "logo.jpg").write_bytes(jpeg((2000, 1000)))
    own_template(registry, "extra.css", "h1 { letter-spacing: 1px }")
    build(registry)
    home = (registry.public_folder / "index.html").read_text()
    assert all(
        part in home
        for part in ('href="tel:171"', "Go to &lt;b&gt;", "assets/logo.png", "letter-spacing")
    )
    assert Image.open(
        io.BytesIO((registry.public_folder / "assets/logo.png").read_bytes())
    ).size == (144, 72)


def test_the_operators_template_replaces_or_extends_ours(registry):
    build(registry)
    own_template(
        registry,
        "help.html",
        '{% extends "builtin/site/help.html" %}{% block main %}Ask Rosa{% endblock %}',
    )
    build(registry)
    assert "Ask Rosa Nobody should ask you for money" in text_of(registry, "help.html")


@pytest.mark.parametrize(
    ("template", "told"),
    [
        ("\n{% if %}", r"help\.html, line 2"),
        ("\n\n{{ nothing.at.all }}", r"help\.html, line 3: .*'nothing' is undefined"),
        ('{% extends "site/help.html" %}', "builtin/site"),
        ("Año".encode("cp1252"), "not UTF-8"),
    ],
)
def test_a_mistake_in_a_template_is_named(registry, template, told):
    own_template(registry, "help.html", template)
    with pytest.raises(ReuniteError, match=told):
        build(registry)


def test_the_first_language_is_at_the_top_and_on_peoples_pages(make_registry):
    registry = make_registry(languages=("ar", "en"), deaths="publish")
    take(registry, person(), note(status="believed_dead"))
    build(registry)
    assert '<html lang="ar" dir="rtl">' in (registry.public_folder / "index.html").read_text()
    assert "يُعتقد أنه توفي" in text_of(registry, page_with(registry))
    assert "يُعتقد أنه توفي Believed dead" in text_of(registry, "en/help.html")


def site_messages(language):
    return {
        key[5:]: text for key, text in own_messages(language).items() if key.startswith("site.")
    }


def test_twelve_catalogues_have_every_message_with_its_placeholders():
    def placeholders(language):
        parse = string.Formatter().parse
        return {
            key: {part[1] for part in parse(text)} - {None}
            for key, text in site_messages(language).items()
        }

    assert set(site_languages()) >= {
        "en",
        "es",
        "fr",
        "pt",
        "ht",
        "ar",
        "tr",
        "uk",
        "hi",
        "id",
        "ja",
        "zh",
    }
    for language in site_languages():
        assert placeholders(language) == placeholders("en"), language


def test_every_message_that_a_template_or_script_names_exists():
    source = "".join(
        path.read_text() for path in (*(TEMPLATES / "site").iterdir(), *SITE.glob("*.js"))
    )
    named = re.findall(r"""\bwords\.(\w+)|\b(?:say|plain)\(["'](\w+)["']""", source)
    assert {first or second for first, second in named} - set(site_messages("en")) == set()


def test_the_engines_modules_can_share_one_scope():
    source = "".join(path.read_text() for path in SITE.glob("search/*.js"))
    declared = re.findall(
        r"(?m)^(?:export )?(?:async )?(?:function\*?|const|let|class) (\w+|[\[{][^=]+)", source
    )
    names = re.findall(r"\w+", " ".join(declared))
    assert sorted(names) == sorted(set(names)) and not re.search(r"(?m)^import .* as ", source)
    assert (
        len({*assets.modules("home.js"), *assets.modules("results.js"), "search/rules.json"}) <= 6
    )
