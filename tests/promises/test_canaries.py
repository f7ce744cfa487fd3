"""Private values go in by every door, and come out of none that is open to the public."""

from lxml import etree

from bot.conversation import notify
from publisher.addresses import page_of
from publisher.deploy import deploy
from publisher.federation.keys import add_key
from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.records import Bundle, Note, Person
from publisher.store import Origin
from publisher.store.originals import add_person
from publisher.store.review import review_person
from tests.bot.wired import code_in, eventually, stored
from tests.promises.canaries import Canaries
from tests.traces import files_under

NEEDED = [
    "on 24/06/2026",
    "2026-06-25 14:30",
    "aged 34",
    "bed 12",
    "ward 3-B",
    "cama 1204",
    "٢٤/٠٦/٢٠٢٦",
]
DATE = "2026-06-24T12:00:00Z"


def pfif(canaries, domain):
    """An adult with every field, a child, and somebody who died."""

    def note(person, number, **fields):
        ids = f"{domain}/n{person}.{number}", f"{domain}/p{person}"
        return Note(*ids, **{"source_date": DATE, "author_name": "Rosa Lima", **fields})

    def person(number, name, *notes, **fields):
        return Bundle(
            Person(f"{domain}/p{number}", source_date=DATE, full_name=name, **fields), notes
        )

    street = f"{canaries.word('home_street')} Street"
    private = {name: canaries.email(name) for name in ("author_email", "email_of_found_person")}
    private |= {name: canaries.sender(name) for name in ("author_phone", "phone_of_found_person")}
    free = (
        "given_name family_name alternate_names author_name source_name home_neighborhood"
        " home_city home_state"
    )
    canaries.planted |= {"1987-03-19": "date_of_birth", "19/03/1987": "date_of_birth in a note"}
    bundles = [
        person(
            1,
            f"Ana Pérez {canaries.phone('full_name')}",
            note(1, 0, text="; ".join(NEEDED), status="believed_alive", **private),
            note(
                1,
                1,
                text=f"Lives at 12 {street}, born 19/03/1987,"
                f" cédula V-{canaries.digits('national id')}",
            ),
            *(
                note(
                    1,
                    number,
                    **{
                        name: canaries.text(name)
                        for name in ("text", "last_known_location", "author_name")
                    },
                )
                for number in range(2, 20)
            ),
            author_email=canaries.email("author_email"),
            author_phone=canaries.sender("author_phone"),
            home_street=street,
            home_postal_code=canaries.word("home_postal_code"),
            date_of_birth="1987-03-19",
            description=canaries.text("description"),
            source_url=f"https://{domain}/p?phone={canaries.digits('source_url')}",
            profile_urls=f"https://wa.me/{canaries.digits('profile_urls', 11)}",
            **{name: f"Pérez {canaries.phone(name)}" for name in free.split()},
        ),
        person(
            2,
            "Nina Rojas",
            note(
                2,
                0,
                **{
                    name: canaries.word(f"child's {name}")
                    for name in ("text", "last_known_location", "author_name")
                },
            ),
            age="9",
            photo_url=f"https://{domain}/{canaries.word('child photo')}.jpg",
            **{
                name: canaries.word(f"child's {name}")
                for name in ("description", "home_neighborhood")
            },
        ),
        person(
            3,
            "Luis Mora",
            note(
                3,
                0,
                status="believed_dead",
                text=canaries.word("death"),
                last_known_location=canaries.word("morgue"),
            ),
        ),
    ]
    return b"".join(write_document(bundles, PFIF_1_4))


def hospital_list(canaries):
    rows = ["Name,Age,Phone,Email,National ID,Address,Diagnosis,Status,Notes"]
    for name in ("Marta Gil", "Omar Haddad", "Yuki Sato"):
        contacts = (
            canaries.phone("list phone"),
            canaries.email("list e-mail"),
            canaries.digits("list id"),
        )
        words = canaries.word("list address"), canaries.word("list diagnosis")
        rows.append(",".join((name, "40", *contacts, *words, "alive", canaries.text("list notes"))))
    return "\n".join(rows)


def test_no_private_value_reaches_the_public(live, tmp_path):
    canaries, registry, heard = Canaries(seed=1), live.registry, {}

    def command(*arguments, **options):
        heard[f"reunite {arguments}"] = live.command(*arguments, **options)

    def text(sender, body):
        reply = heard[f"reply {len(heard)}"] = live.sms(sender, body)
        return reply

    def chat(sender, body):
        before = len(live.telegram.texts_to(sender))
        assert live.post_update(live.telegram.update(int(sender), body)).status_code == 200
        return eventually(lambda: live.telegram.texts_to(sender)[before:])[0]

    def get(path, **query):
        answer = live.client.get(path, params=query)
        heard[f"GET {path} {query}"] = f"{answer.headers} {answer.text}"
        return answer

    # In: files, a partner's key, three kinds of message, and the forms.
    (tmp_path / "records.xml").write_bytes(pfif(canaries, "file.example"))
    (tmp_path / "list.csv").write_text(hospital_list(canaries), encoding="utf-8")
    live.command("import", tmp_path / "records.xml", tmp_path / "list.csv")
    _, key = add_key(registry.store, "api.example", may_write=True, may_read_full=True)
    written = live.client.post(
        "/api/write", params={"key": key}, content=pfif(canaries, "api.example")
    )
    assert etree.fromstring(written.content).findtext("*/{*}written") == "3"
    ana = stored(registry)[0][0].code
    text(follower := canaries.sender("follower"), f"FOLLOW {ana}")
    for send, sender, name in (
        (text, canaries.sender("SMS sender"), "Pablo Duarte"),
        (text, "whatsapp:" + canaries.sender("WhatsApp sender"), "Irene Campos"),
        (chat, canaries.digits("chat id", 10), "Teresa Blanco"),
    ):
        code = code_in(send(sender, f"MISSING {name}, 52, Valencia {canaries.phone('MISSING')}"))
        send(sender, f"FOUND {ana} at the gym, {canaries.text('FOUND')}")
        send(sender, f"NOTE {code} {canaries.text('NOTE')}")
        send(sender, f"NOTE {code} she died at {canaries.word('death told by the public')}")
        send(sender, f"REMOVE {ana} {canaries.word('request')}")
    fields = {name: canaries.text(f"form {name}") for name in ("place", "text")}
    fields |= {
        "author": f"Rosa {canaries.phone('form author')}",
        "contact": canaries.sender("form contact"),
    }
    for kind, more in (
        ("missing", {"name": f"Hugo Prado {canaries.phone('form name')}", "age": "61"}),
        ("note", {"code": ana, "status": "believed_alive"}),
        ("correct", {"code": ana, "request": "correction", "text": canaries.word("form request")}),
    ):
        heard[f"form {kind}"] = live.submit(kind, fields | more)
    with registry.store.write() as tx:
        unlisted = add_person(tx, Person(full_name=canaries.word("do-not-publish")), Origin())
        review_person(tx, unlisted.code, do_not_publish=True)

    # Out: all that anybody can ask for.
    people, _ = stored(registry)
    for number, person in enumerate(people):
        stranger = f"+120255501{number:02}"
        name = "Ana" if person.do_not_publish else " ".join(person.record.full_name.split()[:2])
        for body in (person.code, f"FIND {name}", f"FOLLOW {person.code}"):
            text(stranger, body)
        chat(str(100 + number), person.code)
        get("/api/read", id=person.record.person_record_id)
        get("/api/search", q=name)
    heard["likely records"] = live.submit("missing", {"name": "Ana Pérez"})
    for path in ("/feeds/person", "/feeds/note"):
        for version in ("1.2", "1.4"):
            assert get(path, max_results=200, version=version).status_code == 200
    for path in (
        "/healthz",
        "/metrics",
        "/desk/",
        f"/desk/person/{ana}",
        "/reunite.toml",
        "/%2e%2e/private/store.sqlite3",
    ):
        get(path)
    command("export")
    command("export", "--format", "csv")
    command("search", "-", "--json", input="Ana Perez\nNina Rojas\nLuis Mora\n")
    notify(registry)
    eventually(lambda: any(message["To"] == follower for message in live.twilio.sent))
    heard["sent by Twilio"] = "\n".join(message["Body"] for message in live.twilio.sent)
    heard["sent by Telegram"] = "\n".join(
        str({**message, "chat_id": ""}) for message in live.telegram.sent
    )
    full = live.client.get("/feeds/person", params={"key": key, "max_results": 200}).text
    live.process.terminate()
    live.process.wait(60)
    deploy(registry)
    heard["the log"] = live.log.read_text()
    assert key not in heard["the log"]
    heard |= dict(files_under(tmp_path / "www"))
    assert all(heard[name] == content for name, content in files_under(registry.public_folder))

    assert {
        name: found for name, content in heard.items() if (found := canaries.found_in(content))
    } == {}
    # The search can find them: a partner who may read full records sees nearly all.
    assert len(canaries.found_in(full)) > 150
    for name in (f"p/{page_of(ana)}.html", "feeds/notes.xml"):
        assert [words for words in NEEDED if words not in heard[name].decode()] == []
        assert (
            heard[name].count(b"at the gym") >= 3
        )  # what each bot took is published, less its numbers
