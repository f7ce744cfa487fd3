"""Folding: a name in any script becomes words in lower-case Latin letters.

A word is a string: its script's mark (none for Latin), its spelling and, in the first reading of a
Chinese name, its characters. "Mohammed", "محمد" and "王" are "mohammed", "Amhmd" and "Zwang王".

`fold` applies `TEXT_RULES` to the line, spells each character by `letters`, applies `SCRIPT_RULES`
to each run of one script, and then `WORD_RULES` to the words. The result beside each rule's example
is its first reading, without the marks.
"""

import re
import unicodedata
from functools import lru_cache

from publisher.names import letters
from publisher.names.letters import ANY_SCRIPT, HAN, LATIN, NUMBER, letter
from publisher.names.rewriting import InOrder, Rule

Reading = tuple[str, ...]
"""The folded words of one line."""

MAX_CHARACTERS = 200  # of a line
MAX_WORDS = 12  # of a line
MAX_LETTERS = 40  # of a word


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFKD", text)


_HANGUL = "[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?"
_HONORIFICS = _decomposed("さん|さま|様|ちゃん|くん|氏|先生|女士|小姐|씨|님")
_YEARS_OLD = _decomposed("歳|才|岁|歲|세|살")

TEXT_RULES = InOrder(
    Rule("[\u0300-\u036f\u00ad\u200c-\u200f\ufe00-\ufe0f]", "", "José", "jose"),
    Rule("[`‘’ʻʼʾʿ׳]", "'", "O’Brien", "obrien"),
    # A Korean family name that was put last.
    Rule(f"^({_HANGUL}{_HANGUL}) ({_HANGUL})$", "$2$1", "민준 김", "kim min jun"),
    Rule("(.)々", "$1$1", "佐々木", "zuo zuo mu"),
    Rule(f"([^ ])({_HONORIFICS})([ ,、。]|$)", "$1 ", "さとうさん", "sato"),
    Rule(f"([0-9]) ?({_YEARS_OLD})", "$1 ", "34歳", "34"),
)

# These see the spellings of `letters`, in which capitals and punctuation are hints.
SCRIPT_RULES = {
    # U is the hard sign, which is a vowel in Bulgarian.
    letters.CYRILLIC: InOrder(
        Rule("^e", "ye", "Елена", "yelena"),
        Rule("U(?=[ey])", "", "Подъячев", "podyachev"),
        Rule("U", "a", "Петър", "petar"),
        Rule("dzh", "j", "Джамал", "jamal"),
    ),
    # Y is upsilon.
    letters.GREEK: InOrder(
        Rule("oY", "ou", "Λουκάς", "loukas"),
        Rule("([ae])Y(?=[kptsfcx]|$)", "$1f", "Ευθυμία", "efthymia"),
        Rule("([ae])Y", "$1v", "Ευαγγελία", "evangelia"),
        Rule("Y", "y", "Κυριάκος", "kyriakos"),
        Rule("^mp", "b", "Μπάμπης", "bampis"),
        Rule("^nt", "d", "Ντίνος", "dinos"),
        Rule("^gk", "g", "Γκίκας", "gikas"),
        Rule("g[gk]", "ng", "Άγγελος", "angelos"),
        Rule("tz", "j", "Τζένη", "jeni"),
        Rule("^gou(?=[aei])", "w", "Γουίλιαμ", "wiliam"),
    ),
    # W and Y may be consonants or vowels, E is ayin and H is any h. An apostrophe keeps h from
    # forming a digraph with the letter beside it.
    letters.ARABIC: InOrder(
        Rule("^aW", "u", "أوس", "us"),
        Rule("^aY", "i", "إيمان", "iman"),
        Rule("^Ebdal(?=...)", "abdul ", "عبدالرحمن", "abdul rhmn"),
        Rule("^al(?!lH)(?=..)", "al ", "الحسين", "al h'sin"),
        Rule("(^| )W", "$1w", "وليد", "wlid"),
        Rule("(^| )Y", "$1y", "يوسف", "yusf"),
        Rule("aW", "aw", "داود", "dawd"),
        Rule("W(?=[aY])", "w", "مروان", "mrwan"),
        Rule("Y(?=[aW])", "y", "زياد", "zyad"),
        Rule("W", "u", "محمود", "mhmud"),
        Rule("Y", "i", "كريم", "krim"),
        Rule("Ea?", "a", "عادل", "adl"),
        Rule("([^a])H$", "$1ah", "صالح", "salah"),
        Rule("([stkpcdgz])H", "$1'h", "فتحي", "ft'hi"),
        Rule("Hs", "h's", "حسن", "h'sn"),
        Rule("H", "h", "محمد", "mhmd"),
    ),
    # As for Arabic. A is aleph and X is het; B, K and P each have a hard and a soft sound.
    letters.HEBREW: InOrder(
        Rule("g'", "j", "ג׳מיל", "jmil"),
        Rule("z'", "zh", "ז׳אן", "zhan"),
        Rule("ts'", "ch", "צ׳רלי", "chrli"),
        Rule("'", "", "ת׳אבת", "tabt"),
        Rule("WW", "v", "דוויד", "dvid"),
        Rule("^[AE]W", "o", "אורי", "ori"),
        Rule("^[AE]Y", "i", "איתן", "itn"),
        Rule("^W", "v", "ורד", "vrd"),
        Rule("^Y", "y", "יוסי", "yusi"),
        Rule("YY", "ay", "חיים", "haym"),
        Rule("W(?=[YH])", "v", "לוי", "lvi"),
        Rule("YW$", "iv", "זיו", "ziv"),
        Rule("Y(?=[WH])", "y", "אליהו", "alyhu"),
        Rule("H$", "a", "שרה", "shra"),
        Rule("W", "u", "ברוך", "brukh"),
        Rule("Y", "i", "דינה", "dina"),
        Rule("B$", "v", "יעקב", "yakv"),
        Rule("B", "b", "ברק", "brk"),
        Rule("P", "p", "פרץ", "prts"),
        Rule("K", "k", "כהן", "k'hn"),
        Rule("X", "H", "רחל", "rhl"),
        Rule("([stkpcdgz])H", "$1'h", "יצחק", "yts'hk"),
        Rule("Hs", "h's", "פנחס", "pnh's"),
        Rule("H", "h", "אהרן", "ahrn"),
        Rule("[AE]", "a", "אדם", "adm"),
    ),
    # "*" cancels the inherent a of the consonant before it, "." is the nukta and N a nasal sign.
    # Written vowels are capitals.
    letters.DEVANAGARI: InOrder(
        Rule(r"ja\.", "za", "ज़ोया", "zoya"),
        Rule(r"pha\.", "fa", "फ़रहान", "farahan"),
        Rule(r"\.", "", "अरोड़ा", "aroda"),
        Rule(r"ja\*na", "gya", "ज्ञान", "gyan"),
        Rule(r"a\*", "", "सीता", "sita"),
        Rule(r"\*", "", "अोम", "aom"),
        Rule("sINha$", "singh", "सिंह", "singh"),
        Rule("N(?=[pb])", "m", "अंबर", "ambar"),
        Rule("(..[^ry]|[aAEIOU][ry])a$", "$1", "राम", "ram"),
    ),
    # ":" and "." are the voicing marks, "-" is the long-vowel mark, and capitals are small kana.
    letters.KANA: InOrder(
        Rule("k(.):", "g$1", "ながの", "nagano"),
        Rule("(sh|ch)i:", "ji", "ふじた", "fujita"),
        Rule("(ts|s)(.):", "z$2", "すずき", "suzuki"),
        Rule("t(.):", "d$1", "やまだ", "yamada"),
        Rule("[hf](.):", "b$1", "わたなべ", "watanabe"),
        Rule(r"[hf](.)\.", "p$1", "いっぺい", "ippei"),
        Rule("u:", "vu", "ヴィクトル", "vikutoru"),
        Rule("(sh|ch|j)iY", "$1", "しょうた", "shota"),
        Rule("[ieu]?Y", "y", "きょうこ", "kyoko"),
        Rule("(^|[aeiou-])u(?=[AIEO])", "$1w", "ウィリアム", "wiriamu"),
        Rule("(^|[aeiou-])iE", "$1ye", "イェン", "yen"),
        Rule("([^aeiou])[aeiou](?=[AIUEO])", "$1", "ファン", "fan"),
        Rule("Q(.)", "$1$1", "はっとり", "hattori"),
        Rule("[Q:.]|^-+", "", "あっ", "a"),
        Rule("-", "'", "マリー", "mari'"),
        Rule("o[ou]", "o", "さとう", "sato"),
        Rule("uu", "u", "ゆうこ", "yuko"),
    ),
}

_TITLES = (
    "mr|mrs|ms|miss|dr|dra|doctor|prof|sr|sra|srta|senor|senora|mme|mlle|herr|frau|sir|rev|jr"
    "|shri|smt|from|aged?|years?|yrs|anos|ans"
)
# These see the marked words, with a space before and after each.
WORD_RULES = InOrder(
    Rule(f" (?:{_TITLES})(?= )", "", "Dr Ana Soto", "ana soto"),
    Rule(" (I[0-9]+) old(?= )", " $1", "Ana 8 years old", "ana 8"),
    Rule(
        " (?:A(?:al A)?(?:dktur|dktura|dktr)|Dshri|Dshrimati)(?= [A-Z])",
        "",
        "الدكتور حسن",
        "h'sn",
    ),
    Rule(" Aabd A(?:allh|alah)(?= )| Aabdallh(?= )", " Aabdullah", "عبد اله", "abdullah"),
    Rule(" Aabd Aal(?= )", " Aabdul", "عبد الرحمن", "abdul rhmn"),
    Rule(" abd(?:[aeou]l?)? ?(?:al+|ul+|el+|l)ah?(?= )", " abdullah", "Abd Allah", "abdullah"),
    Rule(
        " abd ?(?:[aeou]l ?|[eu][rsn] |[eu][rsn](?=[rsn]))(?=[a-z]{4})",
        " abdul ",
        "Abdelrahman",
        "abdul rahman",
    ),
    Rule(" (de|van|von) (la|las|los|der|den)(?= )", " $1$2", "de la Cruz", "dela cruz"),
    Rule(" (?:mohd|md|mhd)(?= )", " mohammed", "Mohd Ali", "mohammed ali"),
    # Korean family names, as they are usually romanised.
    Rule("^ Ni(?= N)", " Nlee", "이민준", "lee min jun"),
    Rule("^ Nri(?= N)", " Nli", "리민준", "li min jun"),
    Rule("^ Nbak(?= N)", " Npark", "박민준", "park min jun"),
    Rule("^ Ngim(?= N)", " Nkim", "김민준", "kim min jun"),
    Rule("^ Nchoe(?= N)", " Nchoi", "최민준", "choi min jun"),
)

_WORD = re.compile("([A-Z]?)([a-z0-9']*)(.*)")
_PLAIN = re.compile(f"[a-z -]{{0,{MAX_LETTERS}}}")
_ANY_WORD_RULE = re.compile("|".join(rule.pattern for rule in WORD_RULES.rules))
# Positions in what `chinese.readings` returns.
_CHARACTER, _PINYIN, _WADE_GILES, _CANTONESE = range(4)


def parts(word: str) -> tuple[str, str, str]:
    """A word's script, spelling and Chinese characters."""
    if word[0] > "Z":  # Marks are capitals, so this is Latin.
        return "", word, ""
    if word[0] != HAN:
        return word[0], word[1:], ""
    script, spelling, characters = _WORD.findall(word)[0]
    return script, spelling, characters


@lru_cache(maxsize=256)
def fold(line: str) -> list[Reading]:
    """The readings of one line: up to three if it has Chinese characters, none if no words."""
    text = TEXT_RULES.apply(_decomposed(line[:MAX_CHARACTERS]).lower())
    if _PLAIN.fullmatch(text):  # Most names take this path, which is several times quicker.
        readings = [text.replace("-", " ").split()]
    else:
        runs = _runs(text)
        has_chinese = any(script == HAN for script, _ in runs)
        readings = []
        for system in (_PINYIN, _WADE_GILES, _CANTONESE) if has_chinese else (_PINYIN,):
            readings.append([word for script, run in runs for word in _words(script, run, system)])
    return list(dict.fromkeys(_apply_word_rules(words)[:MAX_WORDS] for words in readings if words))


def _apply_word_rules(words: list[str]) -> Reading:
    line = f" {' '.join(words)} "
    if not _ANY_WORD_RULE.search(line):
        return tuple(words)
    # Somebody whose whole name looks like a title keeps it.
    return tuple(WORD_RULES.apply(line).split() or words)


def _runs(text: str) -> list[tuple[str, str]]:
    """The script and raw spelling of each stretch of letters. A Chinese character is one alone."""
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
    """As `letter`, but for any character. "" separates words."""
    if character == "'":
        return ANY_SCRIPT + character
    if character.isascii():
        if character.isalpha():
            return LATIN + character
        return NUMBER + character if character.isdigit() else ""
    # A letter that no table knows is spelled by its number, so that at least it finds itself.
    unknown = f"{LATIN}x{ord(character):x}" if character.isalpha() else ""
    return letter(character) or unknown


@lru_cache(maxsize=1 << 16)
def _words(script: str, run: str, system: int) -> list[str]:
    """The marked words of one run. `system` chooses the romanisation of a Chinese character."""
    if script == HAN:
        readings = run.split()
        character = readings[_CHARACTER] if system == _PINYIN else ""
        return [HAN + readings[system] + character]
    if script != letters.HEBREW:  # There an apostrophe changes the letter before it.
        run = run.replace("'", "")
    if script in SCRIPT_RULES:
        run = SCRIPT_RULES[script].apply(run)
    mark = "" if script == LATIN else script
    return [mark + word[:MAX_LETTERS] for word in run.lower().split()]
