"""Every language has every message, and its messages keep to their cost."""

import re
import string

import pytest

from bot import sms
from bot.capabilities import SMS
from bot.conversation import menu
from bot.conversation.drafts import Draft, ReplyRenderer, UserText, line, reply_of
from bot.conversation.intents import COMMANDS, RESERVED, SENTENCES, read_intent
from publisher.intake.phrases import phrases_of
from publisher.intake.text import words_of
from publisher.languages import languages, own_messages, say
from tests.records import person, take

LATIN = ("en", "es", "fr", "pt", "ht", "tr", "id")
NAME = "María Conceição Gonçalves de Albuquerque Ñúñez"

every_language = pytest.mark.parametrize("language", languages())


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def keyword(language, command):
    return phrases_of(language, f"bot.command.{command}")[0]


def assert_within_cost(reply, language, latin_segments):
    """The table under "Cost" in docs/messages.md: other scripts get twice the segments."""
    if language in LATIN:
        assert sms.is_gsm(reply), reply
    assert 0 < sms.segments(reply) <= latin_segments * (1 if language in LATIN else 2), reply


def test_the_twelve_languages_are_there():
    assert {*LATIN, "ar", "uk", "hi", "ja", "zh"} <= set(languages())


@every_language
def test_a_catalogue_has_every_message_with_its_placeholders(language):
    english = {key: text for key, text in own_messages("en").items() if key.startswith("bot.")}
    own = {key: text for key, text in own_messages(language).items() if key in english}
    assert {key: placeholders(text) for key, text in own.items()} == {
        k: placeholders(t) for k, t in english.items()
    }
    assert all(3 <= len(description.encode()) <= 256 for _, description in menu(language))


def test_no_keyword_means_two_things_or_is_twilios():
    meanings = {word: {"reserved"} for word in [*RESERVED, "yes"]}
    for language in languages():
        for command in COMMANDS:
            for word in phrases_of(language, f"bot.command.{command}"):
                meanings.setdefault(words_of(word), set()).add(command)
    assert {word: commands for word, commands in meanings.items() if len(commands) > 1} == {}


@every_language
def test_every_keyword_and_sentence_is_understood(language):
    for command in COMMANDS:
        for word in phrases_of(language, f"bot.command.{command}"):
            assert read_intent(word, [language]).command == command, word
    for command in SENTENCES[:-1]:
        for sentence in phrases_of(language, f"bot.says.{command}"):
            text = sentence.replace("~", "Ana Ruiz") if "~" in sentence else f"{sentence} Ana Ruiz"
            assert read_intent(text, [language]).command == command, sentence


@every_language
def test_help_names_the_languages_own_keywords(language):
    for command in ("find", "safe", "missing", "found", "note", "follow"):
        assert keyword(language, command) in say(language, "bot.help")
    for command in ("reply", "block"):
        assert f"{keyword(language, command)} 1234" in say(language, "bot.relay_help", tag="1234")


@every_language
def test_a_reply_of_one_line_costs_no_more_than_a_confirmation(language):
    values = {
        "name": UserText(NAME),
        "who": UserText(f"{NAME}, 34, Valencia"),
        "code": "7K3M-9QXA",
        "count": "200",
    }
    values |= {"number": "+1 202 555 0100", "codes": ", ".join(languages())}
    for key, text in own_messages(language).items():
        if (
            re.fullmatch(r"bot\.(refused\.)?\w+", key)
            and "help" not in key
            and placeholders(text) <= values.keys()
        ):
            draft = Draft([line(key[4:], **values)])
            reply = reply_of(ReplyRenderer(language, SMS).render(draft)).text
            assert_within_cost(reply, language, 1)
            assert "{code}" not in text or "7K3M-9QXA" in reply


@every_language
def test_a_whole_conversation_keeps_to_its_cost(make_phones, language):
    phones = make_phones(
        languages=[language], base_url="https://people.relief-coordination.example.org/find/"
    )
    take(
        phones.registry,
        *(person(n, NAME, age="34", home_city="San Fernando de Atabapo") for n in range(4)),
    )

    def send(who, command, text, segments):
        reply = phones.send(who, f"{keyword(language, command)} {text}").text
        assert_within_cost(reply, language, segments)
        return reply

    def code_in(reply):
        return re.search(r"\w{4}-\w{4}", reply, re.ASCII)[0]

    code = code_in(
        send("rosa", "missing", "山田 Αλέξανδρος Wolfeschlegelsteinhausen, 40, Valencia", 1)
    )
    assert code in send("luis", "note", f"{code} {'Visto ayer 😀 cerca del río. ' * 55}", 1)
    assert code in send("luis", "found", f"{code} Hospital Universitário São João Batista", 1)
    assert code in send("luis", "follow", code, 1)
    assert code in send("luis", "find", code, 2)
    (news,) = phones.pushed("rosa")
    assert code in news
    assert_within_cost(news, language, 2)
    assert code_in(send("luis", "find", NAME, 2))
    assert send("luis", "more", "", 2)
    assert (
        len(re.findall(r"\w{4}-\w{4}", send("ana", "safe", f"{NAME}, Valencia", 2), re.ASCII)) > 1
    )
    assert send("luis", "find", "Zoraida Quintero", 2)
    assert send("luis", "contact", f"{code} Come to the north gate at noon", 1)
    (relayed,) = phones.pushed("rosa")
    assert "Come to the north gate at noon" in relayed and sms.segments(relayed) <= 4
    assert say(language, "bot.help").count("\n") < send("luis", "help", "", 2).count("\n")


@every_language
@pytest.mark.parametrize("command", ["safe", "missing", "found"])
def test_a_report_made_question_by_question_keeps_to_its_cost(make_phones, language, command):
    phones = make_phones(languages=[language])
    # The reply to the name is a confirmation and a question together.
    for text, segments in ((keyword(language, command), 1), (NAME, 2), ("34", 1), ("Valencia", 1)):
        assert_within_cost(phones.send("rosa", text).text, language, segments)


def test_a_link_or_a_code_in_a_note_is_whole_or_absent():
    text = UserText(
        "She is listed at https://other.example/people/12345 under 7K3M-9QXA since the morning"
    )
    for padding in range(70, 150):
        draft = Draft([line("", pad="x" * padding), line("note", text=text)])
        reply = reply_of(ReplyRenderer("en", SMS).render(draft)).text
        assert set(re.findall(r"h\S*:/\S*|7K\S*", reply)) <= {
            "https://other.example/people/12345",
            "7K3M-9QXA",
        }


def test_segments_are_counted_as_carriers_do():
    texts = ["", "a" * 160, "a" * 161, "€" * 81, "á" * 70, "á" * 71, "😀" * 36, "a" * 305]
    assert [sms.segments(text) for text in texts] == [0, 1, 2, 2, 1, 2, 2, 3]
    assert sms.to_gsm("“Pérez” – Ayşe Núñez 😀") == '"Pérez" - Ayse Nuñez '
