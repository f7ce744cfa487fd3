"""The rules and the letter tables as data for the browser, which has none of its own."""

import unicodedata
from functools import cache

from publisher.names import planning, postings, query, ranking, similarity, sounds, spelling
from publisher.names.letters import letter
from publisher.records import codes

BLOCK = 512
"""The code points in one letter table. A query loads only the tables of its own characters."""


def rules() -> dict[str, object]:
    """The content of rules.json.

    Keep its keys stable: after a deploy, a page that is open or cached reads the new file with its
    old script.
    """
    respellings = {}
    for script, tables in sounds.RESPELLINGS.items():
        respellings[script] = [table.exported() for table in tables]
    return {
        "block": BLOCK,
        "characters": spelling.MAX_CHARACTERS,
        "letters": spelling.MAX_LETTERS,
        "wordsInName": spelling.MAX_WORDS,
        "text": spelling.TEXT_RULES.exported(),
        "scripts": {script: table.exported() for script, table in spelling.SCRIPT_RULES.items()},
        "words": spelling.WORD_RULES.exported(),
        "sounds": sounds.SOUND_RULES.exported(),
        "respellings": respellings,
        "features": sounds.FEATURES,
        "vowels": sounds.VOWELS,
        "key": sounds.SOUND_KEY_CLASSES,
        "keyLength": sounds.SOUND_KEY_LENGTH,
        "home": sounds.PHONETIC_KEY_CLASSES,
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
        "loneRows": planning.ONE_WORD_ROW_BUDGET,
        "close": planning.MAX_VARIANT_LISTS,
        "pairs": planning.MAX_PAIRS,
        "homes": planning.MAX_PHONETIC_KEYS,
        "rows": planning.ROW_BUDGET,
        "nickname": similarity.NICKNAME,
        "least": ranking.MIN_SCORE,
        "spread": ranking.MAX_SCORE_GAP,
        "oldest": ranking.MAX_AGE,
        "slack": ranking.AGE_SLACK,
        "code": {
            "alphabet": codes.ALPHABET,
            "lookAlikes": {chr(typed): chr(meant) for typed, meant in codes.LOOK_ALIKES.items()},
            "separators": codes.SEPARATORS.pattern,
            "shape": codes.SHAPE.pattern,
        },
    }


@cache
def letter_tables() -> dict[int, list[str]]:
    """For each block that has letters, the entry of each of its code points."""
    tables = {}
    for block in range(0x10000 // BLOCK):
        characters = [chr(point) for point in range(block * BLOCK, (block + 1) * BLOCK)]
        entries = [letter(one) if _needs_entry(one) else "" for one in characters]
        if any(entries):
            tables[block] = entries
    return tables


def _needs_entry(character: str) -> bool:
    """The browser knows ASCII, and never meets a character that decomposes."""
    return not character.isascii() and unicodedata.is_normalized("NFKD", character)
