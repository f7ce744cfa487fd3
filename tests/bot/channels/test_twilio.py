import io
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from PIL import Image

from bot import photos
from bot.channels import media
from bot.channels.twilio.api import is_twilio_url
from bot.messages import Address
from bot.outbox import is_opted_out
from publisher.languages import say
from publisher.store import reading
from publisher.store.database import StoreError
from tests.bot.standins import HANG, StandIn
from tests.bot.wired import ANA, GATEWAY_URL, LUIS, camera_photo, code_in, stored

SAFE = "SAFE Ana Pérez, Central School"


def with_photo(twilio, name="ME1"):
    return {
        "NumMedia": "1",
        "MediaUrl0": f"{twilio.url}/Media/{name}",
        "MediaContentType0": "image/jpeg",
    }


def kept_photos(registry):
    people, notes = stored(registry)
    records = [one.record for one in (*people, *notes) if one.record.photo_url]
    with registry.store.read() as connection:
        return list(
            {
                reading.photo(connection, record.photo_url, record.person_record_id)
                for record in records
            }
        )


def opted_out(gateway, number):
    with gateway.registry.store.read() as connection:
        return is_opted_out(connection, Address("sms", number))


@pytest.mark.parametrize(("sender", "channel"), [(ANA, "sms"), (f"whatsapp:{ANA}", "whatsapp")])
def test_a_signed_text_is_stored_and_answered_with_its_code(gateway, sender, channel):
    reply = gateway.sms(sender, SAFE)
    (person,), _ = stored(gateway.registry)
    assert (person.code, person.origin.channel, person.origin.sender) == (
        code_in(reply),
        channel,
        ANA,
    )


def test_without_the_right_signature_nothing_is_stored(gateway, twilio):
    form = twilio.text(ANA, SAFE)
    for headers in (
        {},
        {"X-Twilio-Signature": ""},
        {"X-Twilio-Signature": "é".encode()},
        twilio.signature("http://testserver/twilio", form),
        twilio.signature(f"{GATEWAY_URL}/twilio", form | {"Body": "FIND Ana"}),
    ):
        assert gateway.client.post("/twilio", data=form, headers=headers).status_code == 403
    assert stored(gateway.registry) == ([], [])


def test_without_a_gateway_url_the_signature_is_of_the_address_called(make_gateway):
    gateway = make_gateway(gateway_url="")
    gateway.public_url = "http://testserver"
    assert code_in(gateway.sms(ANA, SAFE))


def test_without_its_token_the_channel_is_off_and_not_open(make_gateway, twilio):
    gateway = make_gateway(unset=["TWILIO_AUTH_TOKEN"])
    twilio.TOKEN = ""
    assert gateway.post_form(twilio.text(ANA, SAFE)).status_code == 403
    assert stored(gateway.registry) == ([], [])


def test_200_redeliveries_store_one_note_get_one_reply_and_are_paid_for_once(gateway, twilio):
    code = code_in(gateway.sms(ANA, SAFE))
    notes_before, sent_before = len(stored(gateway.registry)[1]), gateway.figures().today["sent"]
    form = twilio.text(LUIS, f"NOTE {code} She has water")
    with ThreadPoolExecutor(8) as pool:
        (reply,) = set(pool.map(gateway.deliver, [form] * 200))
    assert code in reply
    assert len(stored(gateway.registry)[1]) == notes_before + 1
    assert gateway.figures().today["sent"] == sent_before + 1


@pytest.mark.parametrize(
    "fields",
    [
        {"Body": ""},
        {"Body": "x" * 1600},
        {"Body": "FIND " + "😀" * 1595},
        {"Body": "SAFE <b>&amp;\x00\x1b ]]> Ana"},
        {"Body": "", "NumMedia": "many", "MediaUrl0": "", "MediaContentType0": "image/png"},
        {"Body": "", "MediaUrl0": "http://[", "MediaContentType0": "image/png"},
        {"Body": "", "Latitude": "nan", "Longitude": "1e999"},
    ],
)
def test_an_odd_message_gets_an_answer(gateway, twilio, fields):
    reply = gateway.deliver(twilio.text(ANA, "") | fields)
    assert 0 < len(reply) <= 1600 and reply != say("en", "bot.not_saved")


@pytest.mark.parametrize(
    "fields", [{"From": ""}, {"From": "+12025550100"}, {"MessageStatus": "delivered"}]
)
def test_what_is_not_a_text_from_somebody_else_is_not_answered(gateway, twilio, fields):
    assert gateway.deliver(twilio.text(ANA, SAFE) | fields) == ""
    assert stored(gateway.registry) == ([], [])


def test_an_oversized_request_is_refused(gateway, twilio):
    assert gateway.post_form(twilio.text(ANA, "x" * 200_000)).status_code == 413


def test_when_the_store_fails_the_sender_is_told_but_not_for_ever(gateway, twilio, monkeypatch):
    def full_disk():
        raise StoreError("The store failed: database or disk is full.")

    monkeypatch.setattr(gateway.registry.store, "write", full_disk)
    assert [gateway.sms(ANA, SAFE) for _ in range(3)] == [say("en", "bot.not_saved")] * 3
    assert gateway.post_form(twilio.text(ANA, SAFE)).status_code == 503
    assert gateway.sms(LUIS, SAFE) == say("en", "bot.not_saved")


@pytest.mark.parametrize("stop", [{"Body": " quit "}, {"Body": "BASTA YA", "OptOutType": "STOP"}])
def test_twilios_stop_words_opt_out_until_start_even_if_delivered_again(gateway, twilio, stop):
    form = twilio.text(ANA, "") | stop
    assert gateway.deliver(form) == "" and opted_out(gateway, ANA)
    gateway.sms(ANA, "START")
    gateway.deliver(form)
    assert not opted_out(gateway, ANA)


def test_past_the_daily_cap_reports_are_stored_and_replies_stop_until_the_next_day(
    make_gateway, clock
):
    gateway = make_gateway(delivery="daily_segments = 2")
    replies = [
        gateway.sms(f"+1202555013{n}", f"SAFE {name}, School")
        for n, name in enumerate(["Ana Paz", "Li Wei", "Omar Said"])
    ]
    assert replies[0] and not replies[2]
    assert len(stored(gateway.registry)[0]) == 3
    assert gateway.figures().segments <= 2 and gateway.figures().today["capped"]
    clock.advance(days=1)
    assert gateway.sms(ANA, code_in(replies[0]))


def test_a_photo_is_fetched_with_credentials_that_do_not_follow_a_redirect(gateway, twilio):
    twilio.files["signed"] = camera_photo()
    twilio.fail("ME1", (307, b"", {"Location": "/cdn/signed"}))
    gateway.sms(LUIS, "MISSING Ana Pérez, 34, Valencia", **with_photo(twilio))
    (jpeg,) = kept_photos(gateway.registry)
    assert Image.open(io.BytesIO(jpeg)).size == (600, 800) and b"Invented Camera" not in jpeg
    assert [bool(call.authorization) for call in twilio.calls] == [True, False]


def test_media_is_fetched_from_no_other_host(gateway, twilio):
    other = StandIn()
    other.files["ME1"] = camera_photo()
    twilio.fail("ME1", (307, b"", {"Location": f"{other.url}/ME1"}))
    gateway.sms(LUIS, "MISSING Ana Pérez, 34, Valencia", **with_photo(twilio))
    gateway.sms(ANA, "MISSING Omar Said, 50, Valencia", **with_photo(other))
    other.close()
    assert other.calls == [] and kept_photos(gateway.registry) == []
    assert len(stored(gateway.registry)[0]) == 2


def test_twilios_hosts_are_told_from_look_alikes():
    ours = [
        "https://api.twilio.com/a",
        "https://mms.twiliocdn.com/a",
        "https://api.dublin.ie1.twilio.com/a",
    ]
    others = [
        "http://api.twilio.com/a",
        "https://api.twilio.com:8443/a",
        "https://api.twilio.com.example.org/a",
        "https://api.twilio.com@example.org/a",
        "https://example.org/.twilio.com",
        "https://api.nottwilio.com/a",
    ]
    assert [url for url in ours + others if is_twilio_url(httpx.URL(url))] == ours


@pytest.mark.parametrize(
    "answer", [HANG, (404, b""), (503, b""), (200, b"not a picture"), (200, bytes(5000))]
)
def test_a_report_is_stored_even_when_its_photo_cannot_be_had(gateway, twilio, monkeypatch, answer):
    monkeypatch.setattr(media, "SECONDS", 0.2)
    monkeypatch.setattr(photos, "MAX_BYTES", 1000)
    twilio.fail("ME1", answer)
    assert code_in(gateway.sms(LUIS, "MISSING Ana Pérez, 34, Valencia", **with_photo(twilio)))
    assert kept_photos(gateway.registry) == []


def test_a_whatsapp_sticker_is_not_taken_for_a_photo(gateway, twilio):
    assert gateway.sms(
        f"whatsapp:{ANA}", "", **with_photo(twilio) | {"MediaContentType0": "image/webp"}
    )
    assert twilio.calls == []


def test_a_whatsapp_pin_says_where_its_sender_is(gateway):
    gateway.sms(f"whatsapp:{ANA}", SAFE)
    gateway.sms(f"whatsapp:{ANA}", "", Latitude="10.480594", Longitude="-66.903606")
    assert any(
        "10.4806, -66.9036" in note.record.last_known_location
        for note in stored(gateway.registry)[1]
    )


def test_an_overrun_gateway_says_not_saved_within_an_hours_share_of_the_cap(
    make_gateway, monkeypatch
):
    gateway = make_gateway(delivery="daily_segments = 30")
    with monkeypatch.context() as patch:
        patch.setattr(gateway.services.admission, "_places", 0)
        assert [gateway.sms(sender, SAFE) for sender in (ANA, LUIS)] == [
            say("en", "bot.not_saved")
        ] * 2
        assert gateway.post_form(gateway.twilio.text("+12025550133", SAFE)).status_code == 503
    assert stored(gateway.registry) == ([], [])
    assert "listed as safe" in gateway.sms(ANA, SAFE)
