"""The rules and the letter tables as data for the browser, which has none of its own."""

import unicodedata
from functools import cache

from publisher.names import planning, postings, query, ranking, similarity, sounds, spelling
from publisher.names.letters import letter
from publisher.records import codes

BLOCK = 512
"""The code points in one letter table. A query loads only the tables of its own characters."""


def rules() -> dict[str, object]:
    return {
        "block": BLOCK,
        "characters": spelling.MAX_CHARACTERS,
        "letters": spelling.MAX_LETTERS,
        "wordsInName": spelling.MAX_WORDS,
        "text": spelling.TEXT_RULES,
        "scripts": spelling.SCRIPT_RULES,
        "words": spelling.WORD_RULES,
        "sounds": sounds.SOUND_RULES,
        "respellings": sounds.RESPELLINGS,
        "features": sounds.FEATURES,
        "vowels": sounds.VOWELS,
        "key": sounds.KEY_CLASSES,
        "keyLength": sounds.KEY_LENGTH,
        "home": sounds.HOME_CLASSES,
        "omits": similarity.OMITS_VOWELS,
        "adds": similarity.ADDS_VOWELS,
        "alike": similarity.ALIKE,
        "doubtful": similarity.DOUBTFUL,
        "related": similarity.RELATED,
        "particles": sorted(postings.PARTICLES),
        "syllable": postings.SYLLABLE,
        "crowd": postings.MAX_POSTINGS,
        "sample": postings.KEPT_POSTINGS,
        "wordsInQuery": query.MAX_WORDS,
        "neighbours": query.MAX_NEIGHBOURS,
        "fewRows": planning.FEW_ROWS,
        "loneRows": planning.LONE_ROWS,
        "close": planning.MAX_CLOSE,
        "pairs": planning.MAX_PAIRS,
        "homes": planning.MAX_HOMES,
        "rows": planning.ROW_BUDGET,
        "nickname": query.NICKNAME,
        "least": ranking.LEAST_SCORE,
        "spread": ranking.SPREAD,
        "oldest": ranking.MAX_AGE,
        "slack": ranking.AGE_SLACK,
        "code": {
            "alphabet": codes.ALPHABET,
            "lookAlikes": {chr(point): chr(symbol) for point, symbol in codes.LOOK_ALIKES.items()},
            "separators": codes.SEPARATORS.pattern,
            "shape": codes.SHAPE.pattern,
        },
    }


@cache
def letter_tables() -> dict[int, list[str]]:
    """For each block with letters, the entry of each code point. What decomposes never needs one."""
    tables = {}
    for block in range(0x10000 // BLOCK):
        characters = [chr(point) for point in range(block * BLOCK, (block + 1) * BLOCK)]
        entries = [letter(one) if one > "\x7f" and unicodedata.is_normalized("NFKD", one) else "" for one in characters]
        if any(entries):
            tables[block] = entries
    return tables
