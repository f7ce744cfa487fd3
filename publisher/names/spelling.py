"""Folding: a name in any script becomes words in lower-case Latin letters.

A word is a string: its script's mark (none for Latin), its spelling and, in the first reading of a
Chinese name, its characters. "Mohammed", "محمد" and "王" are "mohammed", "Amhmd" and "Zwang王".
Every rule is a regular expression that means the same to Python and to any browser (so no look-behind).
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from publisher.names import letters
from publisher.names.letters import ANY_SCRIPT, HAN, LATIN, NUMBER, letter

Reading = tuple[str, ...]
Rules = tuple[tuple[str, str], ...]

MAX_CHARACTERS = 200
MAX_WORDS = 12
MAX_LETTERS = 40


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFKD", text)


_HANGUL = "[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?"
TEXT_RULES: Rules = (
    ("[\u0300-\u036f\u00ad\u200c-\u200f\ufe00-\ufe0f]", ""),
    ("[`‘’ʻʼʾʿ׳]", "'"),
    (f"^({_HANGUL}{_HANGUL}) ({_HANGUL})$", "$2$1"),  # A Korean family name that was put last.
    ("(.)々", "$1$1"),
    (
        _decomposed("([^ ])(さん|さま|様|ちゃん|くん|氏|先生|女士|小姐|씨|님)([ ,、。]|$)"),
        "$1 ",
    ),
    (_decomposed("([0-9]) ?(歳|才|岁|歲|세|살)"), "$1 "),
)

SCRIPT_RULES: dict[str, Rules] = {
    letters.CYRILLIC: (("^e", "ye"), ("U(?=[ey])", ""), ("U", "a"), ("dzh", "j")),
    letters.GREEK: (
        ("oY", "ou"), ("([ae])Y(?=[kptsfcx]|$)", "$1f"), ("([ae])Y", "$1v"), ("Y", "y"),
        ("^mp", "b"), ("^nt", "d"), ("^gk", "g"), ("g[gk]", "ng"), ("tz", "j"), ("^gou(?=[aei])", "w"),
    ),
    letters.ARABIC: (
        ("^aW", "u"), ("^aY", "i"), ("^Ebdal(?=...)", "abdul "), ("^al(?!lH)(?=..)", "al "),
        ("(^| )W", "$1w"), ("(^| )Y", "$1y"), ("aW", "aw"), ("W(?=[aY])", "w"), ("Y(?=[aW])", "y"),
        ("W", "u"), ("Y", "i"), ("Ea?", "a"), ("([^a])H$", "$1ah"), ("([stkpcdgz])H", "$1'h"),
        ("Hs", "h's"), ("H", "h"),
    ),
    letters.HEBREW: (
        ("g'", "j"), ("z'", "zh"), ("ts'", "ch"), ("'", ""), ("WW", "v"), ("^[AE]W", "o"), ("^[AE]Y", "i"),
        ("^W", "v"), ("^Y", "y"), ("YY", "ay"), ("W(?=[YH])", "v"), ("YW$", "iv"), ("Y(?=[WH])", "y"),
        ("H$", "a"), ("W", "u"), ("Y", "i"), ("B$", "v"), ("B", "b"), ("P", "p"), ("K", "k"), ("X", "H"),
        ("([stkpcdgz])H", "$1'h"), ("Hs", "h's"), ("H", "h"), ("[AE]", "a"),
    ),
    letters.DEVANAGARI: (
        (r"ja\.", "za"), (r"pha\.", "fa"), (r"\.", ""), (r"ja\*na", "gya"), (r"a\*", ""), (r"\*", ""),
        ("sINha$", "singh"), ("N(?=[pb])", "m"), ("(..[^ry]|[aAEIOU][ry])a$", "$1"),
    ),
    letters.KANA: (
        ("k(.):", "g$1"), ("(sh|ch)i:", "ji"), ("(ts|s)(.):", "z$2"), ("t(.):", "d$1"), ("[hf](.):", "b$1"),
        (r"[hf](.)\.", "p$1"), ("u:", "vu"), ("(sh|ch|j)iY", "$1"), ("[ieu]?Y", "y"),
        ("(^|[aeiou-])u(?=[AIEO])", "$1w"), ("(^|[aeiou-])iE", "$1ye"),
        ("([^aeiou])[aeiou](?=[AIUEO])", "$1"), ("Q(.)", "$1$1"), ("[Q:.]|^-+", ""), ("-", "'"),
        ("o[ou]", "o"), ("uu", "u"),
    ),
}  # fmt: skip

_TITLES = (
    "mr|mrs|ms|miss|dr|dra|doctor|prof|sr|sra|srta|senor|senora|mme|mlle|herr|frau|sir|rev|jr|shri|smt"
    "|from|aged?|years?|yrs|anos|ans"
)
WORD_RULES: Rules = (
    (f" (?:{_TITLES})(?= )", ""),
    (" (I[0-9]+) old(?= )", " $1"),
    (" (?:A(?:al A)?(?:dktur|dktura|dktr)|Dshri|Dshrimati)(?= [A-Z])", ""),
    (" Aabd A(?:allh|alah)(?= )| Aabdallh(?= )", " Aabdullah"),
    (" Aabd Aal(?= )", " Aabdul"),
    (" abd(?:[aeou]l?)? ?(?:al+|ul+|el+|l)ah?(?= )", " abdullah"),
    (" abd ?(?:[aeou]l ?|[eu][rsn] |[eu][rsn](?=[rsn]))(?=[a-z]{4})", " abdul "),
    (" (de|van|von) (la|las|los|der|den)(?= )", " $1$2"),
    (" (?:mohd|md|mhd)(?= )", " mohammed"),
    ("^ Ni(?= N)", " Nlee"), ("^ Nri(?= N)", " Nli"), ("^ Nbak(?= N)", " Npark"),
    ("^ Ngim(?= N)", " Nkim"), ("^ Nchoe(?= N)", " Nchoi"),
)  # fmt: skip

_WORD = re.compile("([A-Z]?)([a-z0-9']*)(.*)")
_PLAIN = re.compile(f"[a-z -]{{0,{MAX_LETTERS}}}")
_ANY_WORD_RULE = re.compile("|".join(pattern for pattern, _ in WORD_RULES))


def _compiled(rules: Rules) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), re.sub(r"\$(\d)", r"\\g<\1>", text)) for pattern, text in rules]


_TEXT_RULES, _WORD_RULES = _compiled(TEXT_RULES), _compiled(WORD_RULES)
_SCRIPT_RULES = {script: _compiled(rules) for script, rules in SCRIPT_RULES.items()}


def parts(word: str) -> tuple[str, str, str]:
    """A word's script, spelling and Chinese characters."""
    if word[0] > "Z":
        return "", word, ""
    if word[0] != HAN:
        return word[0], word[1:], ""
    script, spelling, characters = _WORD.findall(word)[0]
    return script, spelling, characters


@lru_cache(maxsize=256)
def fold(line: str) -> list[Reading]:
    """The ways to read one line: one, or up to three where it has Chinese characters. None without words."""
    text = _rewrite(_decomposed(line[:MAX_CHARACTERS]).lower(), _TEXT_RULES)
    if _PLAIN.fullmatch(text):  # Most names, and several times quicker.
        ways = [text.replace("-", " ").split()]
    else:
        runs = _runs(text)
        dialects = (1, 2, 3) if any(script == HAN for script, _ in runs) else (1,)
        ways = [[word for script, run in runs for word in _words(script, run, dialect)] for dialect in dialects]
    return list(dict.fromkeys(_tidied(words)[:MAX_WORDS] for words in ways if words))


def _tidied(words: list[str]) -> Reading:
    line = f" {' '.join(words)} "
    # Somebody whose whole name looks like a title keeps it.
    return tuple((_ANY_WORD_RULE.search(line) and _rewrite(line, _WORD_RULES).split()) or words)


def _runs(text: str) -> list[tuple[str, str]]:
    """Stretches of one script, as raw spellings."""
    runs: list[tuple[str, str]] = []
    current = ""
    for character in text:
        entry = _entry(character)
        script, spelling = entry[:1], entry[1:]
        if current and current != HAN and script in (current, ANY_SCRIPT):
            runs[-1] = (current, runs[-1][1] + spelling)
        elif script != ANY_SCRIPT:
            current = script
            if script:
                runs.append((script, spelling))
    return runs


@lru_cache(maxsize=1 << 16)
def _entry(character: str) -> str:
    if character == "'":
        return ANY_SCRIPT + character
    if character.isascii():
        return LATIN + character if character.isalpha() else NUMBER + character if character.isdigit() else ""
    # A letter that no table knows is spelled by its number, so that at least it finds itself.
    unknown = f"{LATIN}x{ord(character):x}" if character.isalpha() else ""
    return letter(character) or unknown


@lru_cache(maxsize=1 << 16)
def _words(script: str, run: str, dialect: int) -> list[str]:
    if script == HAN:
        readings = run.split()
        return [HAN + readings[dialect] + (readings[0] if dialect == 1 else "")]
    if script != letters.HEBREW:
        run = run.replace("'", "")
    spelled = _rewrite(run, _SCRIPT_RULES.get(script, ())).lower()
    return [("" if script == LATIN else script) + word[:MAX_LETTERS] for word in spelled.split()]


def _rewrite(text: str, rules: Iterable[tuple[re.Pattern[str], str]]) -> str:
    for pattern, replacement in rules:
        if pattern.search(text):  # `sub` alone is slow to start.
            text = pattern.sub(replacement, text)
    return text
