"""Runs the example that stands beside each spelling rule."""

import pytest

from publisher.names import chinese, sounds, spelling


def folded(text):
    return " ".join(spelling.parts(word)[1] for word in spelling.fold(text)[0])


def tables():
    """Each table's name, the table, and the function that takes its examples to their results."""
    yield "text", spelling.TEXT_RULES, folded
    yield "words", spelling.WORD_RULES, folded
    for script, table in spelling.SCRIPT_RULES.items():
        yield f"script {script}", table, folded
    yield "sounds", sounds.SOUND_RULES, sounds.sound
    alone = {"Wade-Giles": chinese.PINYIN_TO_WADE_GILES, "Hong Kong": chinese.JYUTPING_TO_HONG_KONG}
    for script, respellings in sounds.RESPELLINGS.items():
        alone |= {f"respelling {script}{at}": table for at, table in enumerate(respellings)}
    for name, table in alone.items():
        yield name, table, lambda text, table=table: table.apply(text)


RULES = [
    pytest.param(table, rule, run, id=f"{name}: {rule.result}")
    for name, table, run in tables()
    for rule in table.rules  # one test each
]


@pytest.fixture(autouse=True)
def empty_caches():
    def clear():
        for cached in (spelling.fold, spelling._words, sounds.sound):
            cached.cache_clear()

    clear()
    yield
    clear()


@pytest.mark.parametrize(("table", "rule", "run"), RULES)
def test_the_example_gives_its_result(table, rule, run):
    assert run(rule.example) == rule.result


@pytest.mark.parametrize(("table", "rule", "run"), RULES)
def test_the_example_depends_on_its_rule(table, rule, run, monkeypatch):
    spoiled = [one._replace(replacement="xqx") if one is rule else one for one in table.rules]
    monkeypatch.setattr(table, "apply", type(table)(*spoiled).apply)
    assert run(rule.example) != rule.result
