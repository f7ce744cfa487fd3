"""Detect the encoding of a text file.

Statistical detectors need pages of prose, but a list may have only two accented letters. So each
code page is tried in turn, and scored by whether the decoded words are plausible in a language that
uses it.
"""

import codecs
import re
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from publisher.formats.items import FormatError
from publisher.formats.opening import wide_encoding
from publisher.formats.tables.cells import IsHeader

_SAMPLE_BYTES = 2**15
_MOST_COMMON = "windows-1252"
_WORDS = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
# Punctuation in its normal positions. Anywhere else it is a letter decoded with the wrong code
# page.
_PUNCTUATION = re.compile(
    r"^[¡¿«“„‘]+|[»”’…]{1,9}$|^[–—•·°€£№]$|\u3000|\xa0(?![a-z])|\xa0(?=d[aeo]l?\b|a[ñn]os)"
    r"|(?<=^[ODLodl])[’´]|’s$|(?<=^[NnM])[°ºª]|^[°ºª]C?$|(?<=^Mc)|(?<=^Mac)"
)
# Letters that a list of names in each encoding is sure to contain. A decoding without them may be
# plausible by chance, so it gets no priority over the others.
_EXPECTED_LETTERS = dict.fromkeys(
    ("windows-1251", "koi8-u", "cp866", "windows-1253"), "[А-ЯΑ-Ω]"
) | {"cp949": r"\b[김이박최정강조윤장임한오서신]"}

WordCheck = Callable[[str], bool]


def _alphabet(*patterns: str, cased: bool = True) -> WordCheck:
    pattern = re.compile("|".join(patterns))

    def is_plausible(word: str) -> bool:
        well_cased = (
            not cased or word.islower() or word.istitle() or word.replace("ß", "").isupper()
        )
        return well_cased and pattern.fullmatch(word.replace("İ", "i").lower()) is not None

    return is_plausible


def _latin(*languages: str) -> WordCheck:
    """Return a check for Latin-script words. Each language is the letters that it adds to a-z.

    A plausible word does not mix two languages, and does not consist only of added letters.
    """
    spelled = _alphabet(
        *(f"(?!.*[^a-z]{{4}})(?=.*[a-z]|.$)[a-z{letters}]+" for letters in languages)
    )
    return lambda word: spelled(word) and not _IMPOSSIBLE_SPELLING.search(word.lower())


def _common_characters(encoding: str, first: bytes, last: bytes, also: str = "") -> WordCheck:
    """Return a check that at least half of a word's characters encode from `first` to `last`.

    The national standards put their everyday characters in one range, and the rare ones after it.
    """

    def is_plausible(word: str) -> bool:
        rest = re.sub(f"[\u3001-\u301f\uff01-\uff5e{also}]", "", word)
        usual = sum(first <= symbol.encode(encoding, "replace") <= last for symbol in rest)
        # A single such character among Latin letters is really an accented letter, decoded together
        # with the letter after it.
        return not re.search("[A-Za-z][^A-Za-z]$|[^A-Za-z][a-z]", word) and 2 * usual >= len(rest)

    return is_plausible


_IMPOSSIBLE_SPELLING = re.compile(
    "^[ãõğß]|ñ(?![aeiouáéíóú])|ã(?![oeis]|$)|õ(?!e)|œ(?![ui])|[æû]$|è[aiou]|[aeiouy]æ"
)
_WESTERN = _latin(
    "áéíóúüñ", "áàâãçéêíóôõú", "àâçéèêëîïôùûüÿœ", "äöüßé", "àèéìòù", "àçéèíïóòúü", "åäöé", "æøåé"
)
_CENTRAL = _latin(
    "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"
)
_CYRILLIC = _alphabet(
    "(?![ъыь])(?!.*[^аеёиоуыэюяіїєъьр]{5})(?!.*[аеиоуыэюя][ьыъ])[а-яёіїєґўјљњћђџ]+"
)
_GREEK = _alphabet("(?!.*ς.)(?!.*[άέήίόύώ].*[άέήίόύώ])[α-ωάέήίόύώϊϋΐΰ]+")
_JAPANESE = _common_characters("euc_jp", b"\xb0\xa1", b"\xcf\xd3", "\u3041-\u30ff")
# Any GBK or Korean byte also decodes as half-width kana, but rarely in a pronounceable order.
_HALF_WIDTH_KANA = re.compile(
    "(?:(?:[ｷｼﾁﾆﾋﾐﾘ][ﾞﾟ]?[ｬｭｮ]|[ｳｶ-ﾄ]ﾞ|[ﾊ-ﾎ][ﾞﾟ]|[ｱ-ﾜ])(?:ｯ(?=[ｶ-ﾄﾊ-ﾎ]))?ｰ?ﾝ?･?){2,}"
)


def _is_shift_jis_word(word: str) -> bool:
    return _JAPANESE(word) or _HALF_WIDTH_KANA.fullmatch(word) is not None


def _is_greek_word(word: str) -> bool:
    unstressed = len(word) > 4 and not re.search("[άέήίόύώ]", word.lower())
    return _GREEK(word) and (word.isupper() or not (unstressed or word.endswith("σ")))


_LATIN_GROUPS = 3  # how many of the groups below, from the first, are for the Latin script
# If several code pages fit equally well, the earlier group wins: its text often looks plausible in
# the later code pages, but rarely the reverse. Only the operator can settle a tie within a group.
_CODE_PAGES: tuple[dict[str, WordCheck], ...] = (
    {_MOST_COMMON: _WESTERN},
    {
        "windows-1254": _latin("çğıöşüâîû"),
        "windows-1250": _CENTRAL,
        "windows-1257": _latin("ąčęėįšųūž", "āčēģīķļņšūž"),
    },
    {
        "cp850": _WESTERN,
        "mac-roman": _WESTERN,
        "iso-8859-2": _CENTRAL,
        "cp852": _CENTRAL,
        "cp857": _latin("çğıöşüâîû"),
    },
    {"cp932": _is_shift_jis_word, "cp949": _common_characters("euc_kr", b"\xb0\xa1", b"\xc8\xfe")},
    {
        "windows-1251": _CYRILLIC,
        "koi8-u": _CYRILLIC,
        "cp866": _CYRILLIC,
        "windows-1253": _is_greek_word,
    },
    {
        "windows-1255": _alphabet("(?!.*[ךםןףץ].)[א-ת]*[^כמנ](?<=[א-ת])", cased=False),
        "windows-1256": _alphabet("(?!.*ة[^،])(?![ةىئؤ])[،ء-\u0652پچژکگی]+", cased=False),
        "euc_jp": _JAPANESE,
        "gb18030": _common_characters("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
        "cp950": _common_characters("big5", b"\xa4\x40", b"\xc6\x7e"),
        "cp874": _alphabet(
            "(?:[เ-ไ]?[ก-ฮ][\u0e31\u0e34-\u0e39\u0e47]?[\u0e48-\u0e4c]?[ะาำ]?)+", cased=False
        ),
    },
)


def encoding_of(file: IO[bytes], is_header: IsHeader) -> tuple[str, str]:
    """Return the encoding of a seekable file, and a decoded word for the operator to check.

    The word is "" if the encoding is certain.
    """
    file.seek(0)
    head = file.read(4096)
    if declared := wide_encoding(head):
        return declared, ""
    if b"\x1b$B" in head:
        return "iso2022_jp_ext", ""
    sample = b"".join(_non_ascii_lines(file))
    as_utf8 = sample.decode(errors="replace")
    bad = as_utf8.count("\ufffd")
    # Other encodings produce valid UTF-8 only by chance. So a mostly valid sample is damaged UTF-8,
    # and the reader will report where.
    valid_words = [word for word in _WORDS.findall(as_utf8) if "\ufffd" not in word]
    if bad <= len(re.findall("[^\0-\x7f]", "".join(valid_words))) or _is_cut_short(sample):
        return "utf-8", ""
    return _best_code_page(sample, is_header)


def _is_cut_short(sample: bytes) -> bool:
    """Return whether the sample is non-ASCII UTF-8, allowing for half a character at its end."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        return not decoder.decode(sample.removesuffix(b"\n")).isascii()
    except UnicodeDecodeError:
        return False


def _non_ascii_lines(file: IO[bytes]) -> Iterator[bytes]:
    """Yield the first lines that are not plain ASCII, wherever they are in the file."""
    file.seek(0)
    size = 0
    while size < _SAMPLE_BYTES and (block := file.read(2**16) + file.readline(2**16)):
        for line in [] if block.isascii() else block.splitlines():
            if not line.isascii() and size < _SAMPLE_BYTES:
                size += len(line)
                yield line + b"\n"


class _Rank(NamedTuple):
    """How well a code page fits. Lower is better, and earlier fields count first."""

    minus_headers: int  # the number of known headers, negated
    misspelt: float  # the share of implausible words
    priority: int


def _best_code_page(sample: bytes, is_header: IsHeader) -> tuple[str, str]:
    # Keyed by the decoded text, because many code pages give the same.
    decodings: dict[str, tuple[_Rank, str]] = {}
    last_group = len(_CODE_PAGES) - 1
    for group, checks in enumerate(_CODE_PAGES):
        for encoding, is_plausible in checks.items():
            try:
                text = codecs.decode(sample, encoding)
            except UnicodeDecodeError:
                continue
            cells = re.split('[,;\t|"\n]', text)
            headers = {cell for cell in cells if _is_words(cell, is_plausible) and is_header(cell)}
            priority = group if re.search(_EXPECTED_LETTERS.get(encoding, ""), text) else last_group
            misspelt = _share_misspelt(text, is_plausible)
            if group < _LATIN_GROUPS and _is_too_accented(text):
                misspelt, headers = 1, set()
            elif encoding == "cp932" and _is_all_kanji(sample, text):
                misspelt = min(misspelt, 0.3)
            elif encoding == "cp932" and (half_width_kana := re.findall("[ｦ-ﾟ]", text)):
                priority = last_group - 1 if len(half_width_kana) > 24 else last_group
            rank = _Rank(-len(headers), round(misspelt, 1), priority)
            decodings[text] = min(decodings.get(text, (rank, encoding)), (rank, encoding))
    ranked = sorted((rank, encoding, text) for text, (rank, encoding) in decodings.items())
    best, encoding, text = ranked[0]
    rivals = [(name, other) for rank, name, other in ranked[1:] if rank == best]
    if not rivals and (best.minus_headers or best.misspelt <= 0.4):
        return encoding, _example(text, "")
    _, second, other = ranked[1]
    raise FormatError(
        "is not UTF-8, and its encoding is ambiguous:"
        f" {_example(text, other)!r} with --encoding {encoding},"
        f" {_example(other, text)!r} with --encoding {second}."
        " Give the one that is right, or another"
    )


def _is_too_accented(text: str) -> bool:
    """Return whether the accents occur only in scraps, and in no word like José or Núñez.

    Two-byte encodings that are read as Latin give such scraps: "äO", "ÉX", "ŹNŹO".
    """
    words = [word for word in _WORDS.findall(text) if not word.isascii() and re.search(r"\w", word)]
    # A two-byte character never starts with a plain letter, and never holds two.
    whole = (
        re.search("^[A-Za-z]|[A-Za-z]{2}", word) or (len(word) > 4 and word.istitle())
        for word in words
    )
    return not any(whole) and any(len(word) > 1 and not _PUNCTUATION.search(word) for word in words)


def _is_all_kanji(sample: bytes, text: str) -> bool:
    """Return whether the sample reads as Japanese names, however rare their kanji.

    It must also have lead bytes that no other Asian encoding uses.
    """
    words = [word for word in _WORDS.findall(text) if not word.isascii()]
    kanji = all(
        re.fullmatch("[\u3000-\u30ff\u4e00-\u9fff\uf900-\ufaff\uff01-\uff5e]+", word)
        for word in words
    )
    return kanji and re.search(b"[\x81-\x9f]", sample) is not None


def _is_words(cell: str, is_plausible: WordCheck) -> bool:
    """Return whether a non-ASCII cell is plausible enough to be looked up as a header.

    Headers are compared without symbols and accents, so a wrong code page could otherwise score by
    producing either.
    """
    if cell.isascii() or len(cell) < 2 or re.search("[\x80-\xbf\u2000-\u2bff]", cell):
        return False
    return not re.search("[A-Za-z]", cell) or (
        len(cell) > 2 and not _share_misspelt(cell, is_plausible)
    )


def _share_misspelt(text: str, is_plausible: WordCheck) -> float:
    words = {
        part
        for word in _WORDS.findall(text)
        if not word.isascii()
        for part in _PUNCTUATION.split(word)
    }
    judged = [is_plausible(word) for word in words if not word.isascii()]
    return judged.count(False) / len(judged) if judged else 0


def _example(text: str, unlike: str) -> str:
    """Return a non-ASCII word from `text`, preferably one that is not in `unlike`."""
    words: list[str] = [word for word in _WORDS.findall(text) if not word.isascii()]
    return next((word for word in words if word not in unlike), words[0])[:30]
