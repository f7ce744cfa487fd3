"""What people type, and what becomes of it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.conversation.intents import RESERVED, read_intent, take_code
from publisher.intake.sentences import read_details, town_of
from publisher.intake.text import tidy
from publisher.records.codes import codes_for

CODE = next(codes_for("find.example.org/person.1"))


def understood(text):
    intent = read_intent(tidy(text), ["en"])
    among = ["en", *intent.languages]
    return intent, read_details(
        intent.rest, among, 2026, own=intent.command in ("safe", "introduce")
    )


@pytest.mark.parametrize(
    ("text", "command", "language", "name", "age", "place"),
    [
        ("ＳＡＦＥ　Ａｎａ Ｒｕｉｚ，Ｓｃｈｏｏｌ", "safe", "en", "Ana Ruiz", "", "School"),
        ("/safe ana ruiz - school", "safe", "en", "ana ruiz", "", "school"),
        ("Safe: Ana Ruiz at Central School", "safe", "en", "Ana Ruiz", "", "Central School"),
        (
            "SAFE Ana Ruiz, Central School, I am 12 years old",
            "safe",
            "en",
            "Ana Ruiz",
            "12",
            "Central School",
        ),
        ("I AM Ana Ruiz, Central School", "introduce", "en", "Ana Ruiz", "", "Central School"),
        ("Hi, I'm ok. My name is Bo Li. I'm at the gym", "safe", "en", "Bo Li", "", "the gym"),
        ("My name is Bo Li and I am safe", "safe", "en", "Bo Li", "", ""),
        ("MISSING Ana Ruiz 34 Valencia", "missing", "en", "Ana Ruiz", "34", "Valencia"),
        ("MISSING my 8 year old son Leo Paz", "missing", "en", "Leo Paz", "8", ""),
        (
            "MISSING Leo Paz (8) last seen at Central School",
            "missing",
            "en",
            "Leo Paz",
            "8",
            "Central School",
        ),
        ("MISSING Leo Paz, eight years old", "missing", "en", "Leo Paz", "8", ""),
        (
            "MISSING Leo Paz, 6 months, Valencia, red jacket",
            "missing",
            "en",
            "Leo Paz",
            "0",
            "Valencia",
        ),
        ("MISSING Leo Paz, 12/03/2015", "missing", "en", "Leo Paz", "10-11", ""),
        (
            "MISSING Dr. John A. de la Cruz, 60-65",
            "missing",
            "en",
            "Dr. John A. de la Cruz",
            "60-65",
            "",
        ),
        ("MISSING Ana (Anita) Ruiz, 34", "missing", "en", "Ana (Anita) Ruiz", "34", ""),
        ("MISSING Son Heung-min", "missing", "en", "Son Heung-min", "", ""),
        ("MISSING Nguyen Thi My, 30, Hue", "missing", "en", "Nguyen Thi My", "30", "Hue"),
        ("MISSING Kim Su-il, 30", "missing", "en", "Kim Su-il", "30", ""),
        ("MISSING Hope Found, 34, Valencia", "missing", "en", "Hope Found", "34", "Valencia"),
        ("missing kim in soo, 30", "missing", "en", "kim in soo", "30", ""),
        ("Ana Ruiz is missing, 34, Valencia", "missing", "en", "Ana Ruiz", "34", "Valencia"),
        ("I am Rosa Paz, my son is missing", "missing", "en", "", "", ""),
        ("I am Rosa Paz and I am looking for my son Leo", "find", "en", "Leo", "", ""),
        ("is Ana Ruiz safe", "find", "en", "Ana Ruiz", "", ""),
        ("busco a mi hija Ana Ruiz", "find", "es", "Ana Ruiz", "", ""),
        ("¿Ana Ruiz está bien?", "find", "es", "Ana Ruiz", "", ""),
        (
            "desaparecida Ana de los Ríos, 8 años, Valencia",
            "missing",
            "es",
            "Ana de los Ríos",
            "8",
            "Valencia",
        ),
        (
            "estou bem, meu nome é João Silva, estou no abrigo",
            "safe",
            "pt",
            "João Silva",
            "",
            "abrigo",
        ),
        ("je vais bien, je m'appelle Luc Roy, je suis à Lyon", "safe", "fr", "Luc Roy", "", "Lyon"),
        ("Mwen byen, mwen rele Jak Pyè, mwen nan Jakmèl", "safe", "ht", "Jak Pyè", "", "Jakmèl"),
        ("guvendeyim Ayşe Yılmaz, Hatay", "safe", "tr", "Ayşe Yılmaz", "", "Hatay"),
        ("KAYIP Ali Can, 9 yaşında, Hatay", "missing", "tr", "Ali Can", "9", "Hatay"),
        ("saya selamat, nama saya Budi Santoso, di Palu", "safe", "id", "Budi Santoso", "", "Palu"),
        ("مفقود أحمد حسن، ٨ سنوات، حلب", "missing", "ar", "أحمد حسن", "8", "حلب"),
        ("أنا أبحث عن ابني محمد علي", "find", "ar", "محمد علي", "", ""),
        ("зник Іван Коваль, 12 років, Харків", "missing", "uk", "Іван Коваль", "12", "Харків"),
        ("मैं सुरक्षित हूँ, मेरा नाम राम कुमार है", "safe", "hi", "राम कुमार", "", ""),
        ("लापता सीता देवी, ८ साल, पटना", "missing", "hi", "सीता देवी", "8", "पटना"),
        ("無事 田中 花子 中央小学校", "safe", "ja", "田中 花子", "", "中央小学校"),
        ("山田太郎さんは無事ですか", "find", "ja", "山田太郎", "", ""),
        ("失踪李娜，十二岁，成都", "missing", "zh", "李娜", "12", "成都"),
        ("我很安全，我叫张伟，在中心小学", "safe", "zh", "张伟", "", "中心小学"),
    ],
)
def test_a_message_gives_its_command_language_and_details(
    text, command, language, name, age, place
):
    intent, details = understood(text)
    assert (intent.command, *details[:3]) == (command, name, age, place)
    assert language in intent.languages


TALK = """I am looking for my son|I am hungry|I am not safe|I am at the school|I Am Very Worried
i am diabetic, need insulin|I hope Ana Ruiz is safe|Ana Ruiz is not safe|Ana Ruiz not found
Ana Ruiz is safe|SAFE Ana Ruiz?|safe and sound
I am safe, Central School|Missing you so much|Found it thanks|my name is Bo Li
no estoy bien|soy la mamá de Pedro
no localizada Ana Ruiz|Ana Ruiz no está bien|je cherche mon fils|oğlumu arıyorum
Selamat pagi|Selamat Riyadi|Soy Sokha
Im Yoon Ah|Lang Lang|шукаю сина|息子を探しています|我在找我的儿子|找不到张伟
मैं अपने बेटे को ढूंढ रहा हूँ|أبحث عن ابني"""


def test_talk_and_questions_never_list_anybody(phones):
    for at, text in enumerate(TALK.replace("\n", "|").split("|")):
        assert phones.send(at, text).text
        assert not phones.everybody(), text


def test_what_is_not_a_name_never_reads_as_no_reports(phones):
    for at, text in enumerate(
        ["asdf qwer", "Good Morning", "FIND my son", "FIND a", "what happened", "😀", "", "/x"]
    ):
        reply = phones.send(at, text).text
        assert "No reports" not in reply
        assert "name" in reply, text


def test_a_plea_gets_the_operators_emergency_number_in_its_language(make_phones):
    phones = make_phones(toml='[[site.emergency]]\nname = "Rescue"\nnumber = "171"')
    assert "For rescue call 171" in phones.send(1, "we are trapped under the rubble").text
    assert "Para rescate llame al 171" in phones.send(2, "auxilio, estamos atrapados").text
    assert "请拨打 171" in phones.send(3, "救命").text
    code = phones.report(4, "SAFE Ana Ruiz, trapped on the roof")
    assert phones.public(code).status == ""
    reply = phones.send(5, "MISSING Leo Paz, 40, trapped in Valencia").text
    assert "171" in reply
    assert "listed as missing" in reply


@pytest.mark.parametrize(
    "text", ["no", "not found", "still missing", "no localizada", "見つかりません"]
)
def test_found_with_a_denial_changes_no_status(phones, text):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("luis", f"FOUND {code} {text}")
    assert phones.public(code).status == "believed_missing"
    assert phones.public(code).timeline[-1].text == text


def test_a_code_is_found_however_it_is_typed():
    for text in (
        CODE,
        CODE.lower(),
        CODE.replace("-", " "),
        CODE.replace("-", ""),
        f"https://a.example/p/x.html#{CODE}",
    ):
        assert take_code(text) == (CODE, "")
    assert take_code(f"about ({CODE}): she is well") == (CODE, "about she is well")
    assert all(take_code(f"Sara {year}") is None for year in range(1950, 2030))


def test_a_word_after_a_code_is_a_command_only_where_it_can_be_nothing_else():
    commands = {"": "view", "any news?": "view", "found at the gym": "found", "follow": "follow"}
    commands |= {"contact her brother": "note", "not found": "find", "remove the photo": "note"}
    assert {text: understood(f"{CODE} {text}")[0].command for text in commands} == commands


def test_twilios_words_never_answer_a_question(phones):
    for word in [*RESERVED, "yes"]:
        phones.send(word, "SAFE")
        phones.send(word, word.upper())
    assert not phones.everybody()


def test_telegram_speaks_its_users_language_whatever_the_menu_says(make_phones):
    phones = make_phones("telegram")
    assert "Quem você procura" in phones.send(1, "/find", language="pt-BR").text
    assert "A quién busca" in phones.send(2, "busco a mi hijo", language="en").text
    assert "Who are you looking for" in phones.send(3, "/find", language="xx").text


def test_a_shared_keyword_is_read_in_the_registrys_language(make_phones):
    assert "Quem voce procura" in make_phones(languages=["pt"]).send(1, "BUSCAR").text


def test_any_run_of_messages_gets_a_reply_and_no_error(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    words = (
        "SAFE MISSING FIND NOTE FOUND FOLLOW UNFOLLOW CONTACT REPLY BLOCK CORRECT LANG MORE SKIP "
        f"{code} 1 2 , Ana Ruiz"
    )
    part = (
        st.sampled_from(
            [*words.split(), "/start", "/choose", "I am", "dead", "{name}", "\n", "x" * 300]
        )
        | st.text()
    )
    senders = iter(range(10_000))

    @given(st.lists(st.lists(part, max_size=4).map(" ".join), max_size=4))
    def converse(messages):
        sender = next(senders)
        assert all(phones.send(sender, message).text for message in messages)

    converse()


def test_only_a_town_is_taken_for_a_town():
    assert [town_of(place) for place in ("12 Oak Street, Valencia", "Central School", "")] == [
        "Valencia",
        "",
        "",
    ]
