from hypothesis import given, settings
from hypothesis import strategies as st

from publisher.intake.lexicon import Lexicon
from publisher.intake.text import tidy

PHRASES = ["did not survive", "fallec*", "*itis", "*وفاة*", "=öldü", "死亡", "d o a", "8 yrs"]
WORDS = [
    "did",
    "not",
    "survive",
    "Falleció",
    "otitis",
    "بالوفاة",
    "öldü",
    "oldu",
    "死",
    "亡",
    "D.O.A",
    "8yrs",
    "Ana",
    "-",
]


@settings(max_examples=300)
@given(
    st.lists(
        st.lists(
            st.tuples(st.sampled_from(WORDS), st.sampled_from([" ", ", ", "", "\n", " - "])),
            max_size=5,
        )
    )
)
def test_the_first_look_misses_nothing_whatever_it_has_seen_before(texts):
    lexicon = Lexicon(("", phrase) for phrase in PHRASES)
    for text in ("".join(map("".join, words)) for words in texts):
        assert lexicon.may_match(text) or not lexicon.find(tidy(text)), text


def test_a_phrase_is_found_as_whole_words_with_its_place():
    lexicon = Lexicon(("", phrase) for phrase in PHRASES)
    text = "Ana did not, survive; oldu ÖLDÜ xfallece FALLECIÓ 已死亡"
    assert [text[start:end] for start, end, _ in lexicon.find(text)] == [
        "did not, survive",
        "ÖLDÜ",
        "FALLECIÓ",
        "死亡",
    ]
    assert not lexicon.may_match("did survive, not Ana")
