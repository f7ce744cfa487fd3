from contextlib import closing

from bot.channels.terminal import chat
from publisher.index import SearchIndex
from tests.bot.wired import code_in


def test_each_line_is_answered_and_a_dialogue_outlasts_the_command(reunite, registry):
    assert reunite(
        "-C",
        registry.folder,
        "chat",
        "--from",
        "ana",
        input="\ufeffSAFE Ana Pérez, School\r\nFIND\r\n",
    ).stdout
    found = reunite("-C", registry.folder, "chat", "--from", "ana", input="ana perez\n").stdout
    assert "Ana Pérez" in found and code_in(found)


def test_news_is_shown_once_and_to_its_follower_alone(registry):
    def say(who, *lines):
        shown = []
        chat(registry, index, who, lines, shown.append)
        return shown

    with closing(SearchIndex(registry)) as index:
        code = code_in(say("luis", "MISSING Ana Pérez, 34, Valencia")[0])
        assert len(say("rosa", f"FOUND {code} at Central School")) == 1
        assert [code in news for news in say("luis")] == [True]
        assert say("luis") == []
