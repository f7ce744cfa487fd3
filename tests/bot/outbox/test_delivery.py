import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from bot.channels.telegram import api as telegram_api
from bot.channels.terminal import LocalSender
from bot.channels.twilio import api as twilio_api
from bot.messages import Address, Choice, Reply
from bot.outbox import enqueue, opt_in, opt_out
from bot.outbox.courier import LEASE, Courier
from bot.outbox.outcomes import delete_expired
from publisher.store.removal import delete_persons
from publisher.store.review import review_person
from publisher.store.schema import outbox as tables
from tests import records
from tests.bot.standins import HANG
from tests.bot.wired import ANA, GATEWAY_URL, LUIS, as_reply

SMS, WHATSAPP, TELEGRAM = (
    Address("sms", ANA),
    Address("whatsapp", ANA),
    Address("telegram", "7000000001"),
)
TEMPLATE = "HX" + "a" * 32


def put(registry, to, text="News", **options):
    with registry.store.write() as tx:
        return enqueue(tx, to, Reply(text), **options)


def rows(registry, table=tables.outbox):
    with registry.store.read() as connection:
        return connection.execute(select(table)).all()


def after(gateway, clock, **time):
    clock.advance(**time)
    gateway.send_news()


def receipt(gateway, sent, status, code=""):
    query = sent["StatusCallback"].removeprefix(f"{GATEWAY_URL}/twilio")
    form = {
        "MessageSid": "SM1",
        "From": sent["From"],
        "To": sent["To"],
        "MessageStatus": status,
        "ErrorCode": code,
    }
    response = gateway.post_form(form, query)
    assert response.status_code == 200 and "<Message" not in response.text


def test_a_message_is_queued_only_if_its_transaction_commits(registry):
    with pytest.raises(KeyError), registry.store.write() as tx:
        enqueue(tx, SMS, Reply("News"))
        raise KeyError
    assert rows(registry) == []


def test_an_sms_is_sent_once_and_forgotten_at_its_receipt(gateway, twilio, clock):
    put(gateway.registry, SMS, "Ana is safe")
    gateway.send_news()
    after(gateway, clock, hours=1)
    (sent,) = twilio.sent
    assert (sent["From"], sent["To"], sent["Body"]) == (twilio.NUMBER, ANA, "Ana is safe")
    receipt(gateway, sent, "delivered")
    assert rows(gateway.registry) == []


def test_where_no_receipt_will_come_a_message_is_forgotten_when_sent(
    make_gateway, twilio, telegram
):
    gateway = make_gateway(gateway_url="")
    put(gateway.registry, SMS)
    put(gateway.registry, TELEGRAM)
    gateway.send_news()
    assert len(twilio.sent) == len(telegram.sent) == 1 and rows(gateway.registry) == []


def test_a_phone_that_was_off_is_tried_again_later(gateway, twilio, clock):
    put(gateway.registry, SMS)
    gateway.send_news()
    receipt(gateway, twilio.sent[0], "sent")
    receipt(gateway, twilio.sent[0], "undelivered", "30003")
    after(gateway, clock, minutes=10)
    assert len(twilio.sent) == 1
    after(gateway, clock, minutes=6)
    receipt(gateway, twilio.sent[0], "undelivered", "30003")  # the first try's, delivered twice
    after(gateway, clock, hours=1)
    assert len(twilio.sent) == 2
    receipt(gateway, twilio.sent[1], "undelivered", "30006")
    assert rows(gateway.registry) == []


@pytest.mark.parametrize(
    ("status", "code"), [(429, 20429), (500, 20500), (503, None), (401, 20003), (400, 21408)]
)
def test_what_twilio_may_take_later_is_kept_and_paid_for_once(gateway, twilio, clock, status, code):
    twilio.fail("Messages.json", twilio.error(status, code) if code else (status, b"<html>Down"))
    put(gateway.registry, SMS)
    gateway.send_news()
    assert twilio.sent == []
    after(gateway, clock, seconds=3)
    assert len(twilio.sent) == gateway.figures().segments == 1


@pytest.mark.parametrize("code", [21211, 21614, 21617, 21610])
def test_what_twilio_will_never_take_is_dropped(gateway, twilio, code):
    twilio.fail("Messages.json", twilio.error(400, code))
    put(gateway.registry, SMS)
    gateway.send_news()
    assert rows(gateway.registry) == [] and gateway.figures().today == {str(code): 1}
    assert put(gateway.registry, SMS) == (code != 21610)


def test_a_provider_that_does_not_answer_is_tried_again(
    make_gateway, twilio, telegram, clock, monkeypatch
):
    monkeypatch.setattr(twilio_api, "TIMEOUT", 1)
    monkeypatch.setattr(telegram_api, "TIMEOUT", 1)
    gateway = make_gateway()
    twilio.fail("Messages.json", HANG)
    telegram.fail("sendMessage", HANG)
    put(gateway.registry, SMS)
    put(gateway.registry, TELEGRAM)
    gateway.send_news()
    assert gateway.figures().today == {"no_answer": 2}
    after(gateway, clock, seconds=11)
    assert len(twilio.sent) == len(telegram.sent) == 1


def test_the_wait_doubles_with_each_failure(gateway, telegram, clock):
    telegram.fail("sendMessage", *[telegram.error(status) for status in (500, 502, 401, 503)])
    put(gateway.registry, TELEGRAM)
    tries = []
    for second in range(40):
        gateway.jobs["send telegram"]()
        tries += [second] * (len(telegram.calls) - len(tries))
        clock.advance(seconds=1)
    assert [later - earlier for earlier, later in itertools.pairwise(tries)] == [3, 5, 9, 17]
    assert len(telegram.sent) == 1


def test_retry_after_is_honoured_and_order_is_kept(gateway, telegram, clock, monkeypatch):
    monkeypatch.setattr("bot.outbox.courier._LONGEST_PAUSE", 0.2)
    telegram.fail("sendMessage", telegram.error(429, retry_after=40))
    put(gateway.registry, TELEGRAM, "First", kind="reply")
    put(gateway.registry, TELEGRAM, "Second", kind="reply")
    gateway.send_news()
    put(gateway.registry, Address("telegram", "2"), "Other", kind="reply")
    after(gateway, clock, seconds=40)
    assert [sent["text"] for sent in telegram.sent] == ["Other"]
    assert telegram.calls[1].time - telegram.calls[0].time >= 0.2
    after(gateway, clock, seconds=1)
    assert telegram.texts_to(TELEGRAM.id) == ["First", "Second"]


@pytest.mark.parametrize(("status", "still_wanted"), [(403, False), (400, True)])
def test_what_telegram_will_never_take_is_dropped(gateway, telegram, status, still_wanted):
    telegram.fail("sendMessage", telegram.error(status))
    put(gateway.registry, TELEGRAM)
    gateway.send_news()
    assert rows(gateway.registry) == []
    assert put(gateway.registry, TELEGRAM) == still_wanted


def test_a_button_that_telegram_would_refuse_is_left_out(gateway, telegram):
    with gateway.registry.store.write() as tx:
        enqueue(tx, TELEGRAM, Reply("News", (Choice("Long", "é" * 33), Choice("Open", "1"))))
    gateway.send_news()
    assert as_reply(telegram.sent[0]).choices == (Choice("Open", "1"),)


def test_replies_go_first_and_one_chat_gets_news_once_a_second(gateway, telegram, clock):
    for text, kind in (("One", "news"), ("Two", "news"), ("Reply", "reply")):
        put(gateway.registry, TELEGRAM, text, kind=kind)
    for expected in (["Reply"], ["Reply", "One"], ["Reply", "One", "Two"]):
        after(gateway, clock, seconds=2)
        assert telegram.texts_to(TELEGRAM.id) == expected


def test_sms_is_paced_by_segments(registry, monkeypatch):
    class Time:
        now = 1000.0

        def monotonic(self):
            return self.now

        def sleep(self, seconds):
            self.now += seconds

    time, moments = Time(), []
    monkeypatch.setattr("bot.outbox.courier.time", time)
    courier = Courier(
        registry, LocalSender("sms", lambda _: moments.append(time.now - 1000), rate=1)
    )
    for number, text in enumerate(["x" * 200, "x", "ж" * 150, "x"]):
        put(registry, Address("sms", f"+1202555012{number}"), text)
    for _ in range(10):
        courier.run()
        time.sleep(0.5)
    assert moments == [0, 2, 3, 6]


def test_news_waits_at_the_daily_cap_and_telegram_does_not(make_gateway, twilio, telegram, clock):
    gateway = make_gateway(delivery="daily_segments = 1")
    for to in (SMS, Address("sms", LUIS), TELEGRAM):
        put(gateway.registry, to)
    gateway.send_news()
    assert (len(twilio.sent), len(telegram.sent), gateway.figures().waiting) == (1, 1, {"sms": 1})
    after(gateway, clock, days=1)
    assert [sent["To"] for sent in twilio.sent] == [ANA, LUIS]


def test_an_opt_out_drops_news_but_not_replies_and_keeps_no_number(registry):
    put(registry, TELEGRAM)
    with registry.store.write() as tx:
        opt_out(tx, TELEGRAM)
    assert TELEGRAM.id not in repr(rows(registry) + rows(registry, tables.recipients))
    assert (put(registry, TELEGRAM), put(registry, TELEGRAM, kind="reply")) == (False, True)
    with registry.store.write() as tx:
        opt_in(tx, TELEGRAM)
    assert put(registry, TELEGRAM)


def test_whatsapp_news_goes_within_24_hours_of_their_message_or_waits_for_the_next(
    gateway, twilio, clock
):
    gateway.sms(f"whatsapp:{ANA}", "FIND Omar Said")
    put(gateway.registry, WHATSAPP, "Early")
    after(gateway, clock, hours=23)
    put(gateway.registry, WHATSAPP, "Late")
    after(gateway, clock, hours=1)
    assert [(sent["From"], sent["To"]) for sent in twilio.sent] == [
        (f"whatsapp:{twilio.NUMBER}", f"whatsapp:{ANA}")
    ]
    assert gateway.figures().held == 1
    gateway.sms(f"whatsapp:{ANA}", "hello")
    gateway.send_news()
    assert [sent["Body"] for sent in twilio.sent] == ["Early", "Late"]


def test_outside_the_window_a_template_asks_them_once_to_write(make_gateway, twilio, clock):
    gateway = make_gateway(
        delivery=f'whatsapp_template = "{TEMPLATE}"\nwhatsapp_from = "+1 202 555 0199"'
    )
    gateway.sms(f"whatsapp:{ANA}", "FIND Omar Said")
    twilio.fail("Messages.json", twilio.error(400, 63016))
    put(gateway.registry, WHATSAPP, "One")
    put(gateway.registry, WHATSAPP, "Two")
    for _ in range(3):
        after(gateway, clock, minutes=1)
    assert twilio.sent == [
        {"From": "whatsapp:+12025550199", "To": f"whatsapp:{ANA}", "ContentSid": TEMPLATE}
    ]
    gateway.sms(f"whatsapp:{ANA}", "hello")
    gateway.send_news()
    assert [sent["Body"] for sent in twilio.sent[1:]] == ["One", "Two"]


def test_newer_news_of_a_person_replaces_what_has_not_gone(gateway, twilio):
    ana = records.report(gateway.registry)
    for text in ("Missing", "Found"):
        put(gateway.registry, SMS, text, about=ana)
    gateway.send_news()
    assert [sent["Body"] for sent in twilio.sent] == ["Found"]


def test_news_of_somebody_erased_or_hidden_is_not_sent(gateway, twilio):
    registry = gateway.registry
    erased, hidden = records.report(registry), records.report(registry, "Omar Said")
    for person in (erased, hidden):
        put(registry, SMS, about=person)
    with registry.store.write() as tx:
        delete_persons(tx, [records.stored(registry, erased)])
        review_person(tx, hidden, do_not_publish=True)
    assert [row.person_record_id for row in rows(registry)] == [hidden]
    gateway.send_news()
    assert twilio.sent == rows(registry) == []


def test_several_couriers_send_each_message_once(registry):
    sent, numbers = [], [f"+120255501{number:02}" for number in range(100)]
    with registry.store.write() as tx:
        for number in numbers:
            enqueue(tx, Address("sms", number), Reply("News"))

    def work(courier):
        while rows(registry):
            courier.run()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, [Courier(registry, LocalSender("sms", sent.append)) for _ in range(4)]))
    assert sorted(message.to.id for message in sent) == numbers


def test_a_message_whose_courier_died_is_sent_by_the_next(registry, clock):
    def die(_):
        raise SystemExit

    sent = []
    put(registry, SMS)
    with pytest.raises(SystemExit):
        Courier(registry, LocalSender("sms", die)).run()
    successor = Courier(registry, LocalSender("sms", sent.append))
    successor.run()
    assert sent == []
    clock.advance(seconds=LEASE)
    successor.run()
    assert len(sent) == 1


def test_in_the_end_only_opt_outs_and_counts_are_left(gateway, clock):
    gateway.sms(f"whatsapp:{LUIS}", "hello")
    gateway.sms(LUIS, "STOP")
    put(gateway.registry, SMS)
    put(gateway.registry, WHATSAPP)
    gateway.send_news()
    clock.advance(days=7)
    delete_expired(gateway.registry.store)
    assert rows(gateway.registry) == []
    assert [row.opted_out for row in rows(gateway.registry, tables.recipients)] == [True]
    assert gateway.figures().today == {"expired": 1}
