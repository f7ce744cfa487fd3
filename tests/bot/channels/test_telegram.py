import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.channels.telegram import receiving
from bot.channels.telegram.updates import read_update
from bot.messages import Address
from bot.outbox import is_opted_out
from publisher.errors import ReuniteError
from publisher.languages import languages, say
from publisher.store.database import StoreError
from tests.bot.wired import camera_photo, code_in, eventually, stored

ANA, LUIS = 2**51 + 1, 7_000_000_002
SAFE = "SAFE Ana Pérez, Central School"
POLLING = ["TELEGRAM_WEBHOOK_SECRET"]
STICKER = {"file_id": "s", "file_unique_id": "s", "width": 1, "height": 1, "type": "regular"}


@pytest.fixture(params=[[], POLLING], ids=["webhook", "polling"])
def either(request, make_gateway):
    return make_gateway(unset=request.param)


def photo_sizes(*sides):
    return [
        {"file_id": f"side{side}", "file_unique_id": "u", "width": side, "height": side}
        for side in sides
    ]


def fail_with(error):
    def fail(*_):
        raise error

    return fail


def test_a_command_is_stored_and_answered_in_plain_text(either, telegram):
    reply = either.chat(ANA, "/safe@find_people_bot Ana Pérez, <b>Central School")
    (person,), _ = stored(either.registry)
    assert (person.code, person.record.full_name, person.origin.sender) == (
        code_in(reply.text),
        "Ana Pérez",
        str(ANA),
    )
    assert "parse_mode" not in telegram.sent[0]


def test_without_the_right_secret_nothing_is_stored(gateway, telegram):
    for secret in (None, b"", b"wrong", "é".encode()):
        headers = {} if secret is None else {"X-Telegram-Bot-Api-Secret-Token": secret}
        assert (
            gateway.client.post(
                "/telegram", json=telegram.update(ANA, SAFE), headers=headers
            ).status_code
            == 403
        )
    assert stored(gateway.registry) == ([], [])


@pytest.mark.parametrize("unset", ["TELEGRAM_WEBHOOK_SECRET", "TELEGRAM_BOT_TOKEN"])
def test_without_its_secrets_the_webhook_is_off_and_not_open(make_gateway, telegram, unset):
    gateway = make_gateway(unset=[unset])
    assert gateway.client.post("/telegram", json=telegram.update(ANA, SAFE)).status_code == 403
    assert gateway.post_update(telegram.update(ANA, SAFE)).status_code == 403


def test_200_redeliveries_store_one_note_and_send_one_reply(gateway, telegram):
    code = code_in(gateway.chat(ANA, SAFE).text)
    before, update = (
        len(stored(gateway.registry)[1]),
        telegram.update(LUIS, f"NOTE {code} She has water"),
    )
    with ThreadPoolExecutor(8) as pool:
        assert {
            response.status_code for response in pool.map(gateway.post_update, [update] * 199)
        } == {200}
    gateway.jobs["send telegram"]()
    assert gateway.tell(update).text == ""
    assert len(stored(gateway.registry)[1]) == before + 1
    assert [code in text for text in telegram.texts_to(LUIS)] == [True]


def test_updates_may_come_out_of_order(gateway, telegram):
    earlier, later = telegram.update(ANA, SAFE), telegram.update(LUIS, "SAFE Omar Said, Stadium")
    assert code_in(gateway.tell(later).text) != code_in(gateway.tell(earlier).text)


def test_a_button_is_acknowledged_and_acts_as_its_answer(either, telegram):
    code = code_in(either.chat(ANA, SAFE).text)
    choices = either.chat(LUIS, "FIND ana perez").choices
    assert code in either.tell(telegram.press(LUIS, choices[0].answer)).text
    assert eventually(lambda: telegram.calls_to("answerCallbackQuery"))
    assert either.tell(telegram.press(LUIS, "\ud800 never offered")).text


def test_a_deep_link_opens_a_person(gateway):
    code = code_in(gateway.chat(ANA, SAFE).text)
    assert "Ana Pérez" in gateway.chat(LUIS, f"/start view_{code}").text


def test_telegrams_language_picks_the_replys(gateway):
    assert (
        gateway.chat(ANA, "/start", language="es-419").text
        != gateway.chat(LUIS, "/start", language="en").text
    )


def test_the_menu_is_set_once_in_every_language(gateway, telegram):
    gateway.jobs["telegram menu"]()
    gateway.jobs["telegram menu"]()
    menus = telegram.calls_to("setMyCommands")
    assert [call.fields.get("language_code") for call in menus] == [None, *languages()]
    for call in menus:
        commands = {
            entry["command"]: entry["description"] for entry in json.loads(call.fields["commands"])
        }
        assert {"find", "safe", "missing"} <= commands.keys()
        assert all(1 <= len(description) <= 256 for description in commands.values())


def test_groups_channels_and_other_bots_are_ignored(either, telegram):
    group, post = telegram.update(ANA, SAFE), telegram.update(ANA, SAFE, kind="channel_post")
    group["message"]["chat"] = {"id": -100, "type": "supergroup"}
    post["channel_post"]["chat"] = {"id": -101, "type": "channel"}
    bot = telegram.update(ANA, SAFE)
    bot["message"]["from"]["is_bot"] = True
    assert [either.tell(update).text for update in (group, post, bot)] == [""] * 3
    assert stored(either.registry) == ([], [])


def test_stickers_edits_and_long_or_empty_texts_get_an_answer(either):
    replies = [
        either.chat(1, sticker=STICKER | {"is_animated": False, "is_video": False}),
        either.chat(2, sticker=STICKER),
        either.chat(3, SAFE, kind="edited_message", edit_date=1_700_000_001),
        either.chat(4, ""),
        either.chat(5, "x" * 4096),
        either.chat(6, "FIND \ud83d\x00"),
    ]
    assert all(reply.text and reply.text != say("en", "bot.not_saved") for reply in replies)


def test_a_report_survives_a_malformed_part_of_its_update(either):
    assert code_in(either.chat(ANA, SAFE, entities=7, date="yesterday").text)


def test_a_malformed_update_does_not_block_the_next(either, telegram):
    for content in (
        {"message": None},
        {"message": []},
        {"message": {"chat": 1}},
        {"callback_query": "x"},
        {"new": {}},
    ):
        assert either.tell({"update_id": telegram.update(ANA)["update_id"], **content}).text == ""
    assert code_in(either.chat(ANA, SAFE).text)


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b"\xff{", 400),
        (b"[" * 100_000, 400),
        (b"null", 200),
        (b"{}", 200),
        (bytes(2**20 + 1), 413),
    ],
    ids=range(6),
)
def test_a_body_that_is_no_update_is_never_a_500(gateway, telegram, body, status):
    assert (
        gateway.client.post("/telegram", content=body, headers=telegram.headers).status_code
        == status
    )


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["id", "latitude", "type"]), inner)
    ),
    max_leaves=4,
)


@given(
    st.dictionaries(
        st.sampled_from(["text", "caption", "photo", "location", "from", "date", "document"]),
        ANY_JSON,
    )
)
def test_any_message_from_a_private_chat_is_read_as_text(fields):
    heard = read_update(
        {"update_id": 1, "message": {"chat": {"id": 5, "type": "private"}, **fields}}
    )
    assert heard.message.sender == ("telegram", "5") and isinstance(heard.message.text, str)


def test_the_smallest_photo_that_is_large_enough_is_kept(either, telegram):
    telegram.files["side1280"] = camera_photo()
    telegram.fail("getFile", telegram.error(502))
    either.chat(LUIS, caption="MISSING Ana Pérez, 34, Valencia", photo=photo_sizes(90, 1280, 2560))
    people, notes = stored(either.registry)
    assert any(one.record.photo_url.startswith("photos/") for one in (*people, *notes))


def test_a_caption_is_stored_when_its_photo_cannot_be_had(gateway):
    assert code_in(
        gateway.chat(LUIS, caption="MISSING Ana Pérez, 34, Valencia", photo=photo_sizes(800)).text
    )


def test_a_pin_is_stored_but_a_live_one_is_not_answered_as_it_moves(gateway):
    gateway.chat(ANA, SAFE)
    assert gateway.chat(ANA, location={"latitude": 10.480594, "longitude": -66.903606}).text
    assert (
        gateway.chat(ANA, kind="edited_message", location={"latitude": 11, "longitude": -66}).text
        == ""
    )
    assert any(
        "10.4806, -66.9036" in note.record.last_known_location
        for note in stored(gateway.registry)[1]
    )


def test_blocking_the_bot_opts_out_until_it_is_unblocked(either, telegram):
    for status, expected in (("kicked", True), ("member", False)):
        assert either.tell(telegram.membership(ANA, status)).text == ""
        with either.registry.store.read() as connection:
            assert is_opted_out(connection, Address("telegram", str(ANA))) == expected


def test_a_webhook_does_not_acknowledge_what_the_store_could_not_take(
    gateway, telegram, monkeypatch
):
    update = telegram.update(ANA, SAFE)
    with monkeypatch.context() as broken:
        broken.setattr(gateway.registry.store, "write", fail_with(StoreError("The disk is full.")))
        assert gateway.post_update(update).status_code == 503
    assert code_in(gateway.tell(update).text)


def test_polling_does_not_confirm_what_the_store_could_not_take(
    make_gateway, telegram, monkeypatch
):
    gateway = make_gateway(unset=POLLING)
    poll = gateway.jobs["poll telegram"]
    telegram.queue(telegram.update(ANA, SAFE))
    with monkeypatch.context() as broken:
        broken.setattr(gateway.registry.store, "write", fail_with(StoreError("The disk is full.")))
        for _ in range(2):
            with pytest.raises(StoreError):
                poll()
    poll()
    assert len(stored(gateway.registry)[0]) == len(telegram.pending) == 1
    poll()
    assert telegram.pending == []


def test_a_message_that_breaks_the_conversation_is_apologised_for(either, monkeypatch):
    monkeypatch.setattr(either.services.conversation, "answer", fail_with(KeyError()))
    assert either.chat(ANA, SAFE, language="es").text == say("es", "bot.not_saved")


def test_polling_forgets_an_old_offset(make_gateway, telegram, monkeypatch):
    gateway = make_gateway(unset=POLLING)
    gateway.tell(telegram.update(LUIS, "/start") | {"update_id": 900})
    gateway.jobs["poll telegram"]()
    monkeypatch.setattr(receiving, "DAY", 0)
    assert code_in(gateway.chat(ANA, SAFE).text)


def test_polling_removes_a_webhook_at_the_start_but_does_not_fight_for_the_bot(
    make_gateway, telegram
):
    telegram.webhook["url"] = "https://old.example.org/telegram"
    gateway = make_gateway(unset=POLLING)
    assert gateway.chat(ANA, "/start").text
    telegram.webhook["url"] = "https://new.example.org/telegram"
    with pytest.raises(ReuniteError, match="Another program"):
        gateway.jobs["poll telegram"]()
    assert telegram.webhook["url"]


@pytest.mark.parametrize(
    ("status", "cause"), [(401, "TELEGRAM_BOT_TOKEN"), (500, "reached"), (429, "pause of 1")]
)
def test_polling_says_why_it_failed_and_recovers(make_gateway, telegram, status, cause):
    gateway = make_gateway(unset=POLLING)
    telegram.fail(
        "getUpdates", telegram.error(status, **{"retry_after": 1} if status == 429 else {})
    )
    with pytest.raises(ReuniteError, match=cause):
        gateway.jobs["poll telegram"]()
    assert code_in(gateway.chat(ANA, SAFE).text)
