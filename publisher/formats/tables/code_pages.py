"""Which encoding a text file is in.

Statistical detectors need pages of prose, and a list may hold two accented letters. So each code page is tried,
and judged by whether the words that it gives can be words of a language that is written in it.
"""

import codecs
import re
from collections.abc import Callable, Iterator
from typing import IO

from publisher.formats.items import FormatError
from publisher.formats.opening import wide_encoding
from publisher.formats.tables.cells import IsHeader

_SAMPLE_BYTES = 2**15
_USUAL = "windows-1252"
_WORDS = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
# Punctuation where it belongs. Anywhere else it is a letter in the wrong code page.
_PUNCTUATION = re.compile(
    r"^[¡¿«“„‘]+|[»”’…]{1,9}$|^[–—•·°€£№]$|\u3000|\xa0(?![a-z])|\xa0(?=d[aeo]l?\b|a[ñn]os)"
    r"|(?<=^[ODLodl])[’´]|’s$|(?<=^[NnM])[°ºª]|^[°ºª]C?$|(?<=^Mc)|(?<=^Mac)"
)
# What a list of names is sure to hold. A reading without it may be chance, and has no advantage over the others.
_SIGNS = dict.fromkeys(("windows-1251", "koi8-u", "cp866", "windows-1253"), "[А-ЯΑ-Ω]") | {
    "cp949": r"\b[김이박최정강조윤장임한오서신]"
}

Judge = Callable[[str], bool]


def _alphabet(*patterns: str, cased: bool = True) -> Judge:
    pattern = re.compile("|".join(patterns))

    def judge(word: str) -> bool:
        shaped = not cased or word.islower() or word.istitle() or word.replace("ß", "").isupper()
        return shaped and pattern.fullmatch(word.replace("İ", "i").lower()) is not None

    return judge


def _latin(*languages: str) -> Judge:
    """Each of `languages` is the letters that one adds to a-z. No word mixes two, or is made of such letters."""
    spelled = _alphabet(
        *(f"(?!.*[^a-z]{{4}})(?=.*[a-z]|.$)[a-z{letters}]+" for letters in languages)
    )
    return lambda word: spelled(word) and not _NO_SPELLING.search(word.lower())


def _within(encoding: str, first: bytes, last: bytes, also: str = "") -> Judge:
    """The national standards put their everyday characters in one range, and the rare ones after it."""

    def judge(word: str) -> bool:
        rest = re.sub(f"[\u3001-\u301f\uff01-\uff5e{also}]", "", word)
        usual = sum(first <= symbol.encode(encoding, "replace") <= last for symbol in rest)
        # A lone one among Latin letters is an accent that has swallowed the letter after it.
        return not re.search("[A-Za-z][^A-Za-z]$|[^A-Za-z][a-z]", word) and 2 * usual >= len(rest)

    return judge


_NO_SPELLING = re.compile(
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
_JAPANESE = _within("euc_jp", b"\xb0\xa1", b"\xcf\xd3", "\u3041-\u30ff")
# Every byte of GBK or Korean is one of these too, but seldom in an order that can be spoken.
_HALF_WIDTH_KANA = re.compile(
    "(?:(?:[ｷｼﾁﾆﾋﾐﾘ][ﾞﾟ]?[ｬｭｮ]|[ｳｶ-ﾄ]ﾞ|[ﾊ-ﾎ][ﾞﾟ]|[ｱ-ﾜ])(?:ｯ(?=[ｶ-ﾄﾊ-ﾎ]))?ｰ?ﾝ?･?){2,}"
)


def _shift_jis(word: str) -> bool:
    return _JAPANESE(word) or _HALF_WIDTH_KANA.fullmatch(word) is not None


def _greek(word: str) -> bool:
    unstressed = len(word) > 4 and not re.search("[άέήίόύώ]", word.lower())
    return _GREEK(word) and (word.isupper() or not (unstressed or word.endswith("σ")))


# Where several fit equally, an earlier group wins: text in its code pages often passes for text in the later ones,
# and seldom the other way round. Within a group, only the operator can tell.
_LATIN_GROUPS = 3
_CODE_PAGES: tuple[dict[str, Judge], ...] = (
    {_USUAL: _WESTERN},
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
    {"cp932": _shift_jis, "cp949": _within("euc_kr", b"\xb0\xa1", b"\xc8\xfe")},
    {"windows-1251": _CYRILLIC, "koi8-u": _CYRILLIC, "cp866": _CYRILLIC, "windows-1253": _greek},
    {
        "windows-1255": _alphabet("(?!.*[ךםןףץ].)[א-ת]*[^כמנ](?<=[א-ת])", cased=False),
        "windows-1256": _alphabet("(?!.*ة[^،])(?![ةىئؤ])[،ء-\u0652پچژکگی]+", cased=False),
        "euc_jp": _JAPANESE,
        "gb18030": _within("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
        "cp950": _within("big5", b"\xa4\x40", b"\xc6\x7e"),
        "cp874": _alphabet(
            "(?:[เ-ไ]?[ก-ฮ][\u0e31\u0e34-\u0e39\u0e47]?[\u0e48-\u0e4c]?[ะาำ]?)+", cased=False
        ),
    },
)


def encoding_of(file: IO[bytes], is_header: IsHeader) -> tuple[str, str]:
    """The encoding of a seekable file and, unless it is certain, a word by which the operator can check it."""
    file.seek(0)
    head = file.read(4096)
    if declared := wide_encoding(head):
        return declared, ""
    if b"\x1b$B" in head:
        return "iso2022_jp_ext", ""
    sample = b"".join(_foreign_lines(file))
    as_utf8 = sample.decode(errors="replace")
    bad = as_utf8.count("\ufffd")
    # Other encodings make valid UTF-8 only by chance. If it is mostly valid, it is damaged, and the reader says where.
    sound = [word for word in _WORDS.findall(as_utf8) if "\ufffd" not in word]
    if bad <= len(re.findall("[^\0-\x7f]", "".join(sound))) or _is_cut_short(sample):
        return "utf-8", ""
    return _code_page(sample, is_header)


def _is_cut_short(sample: bytes) -> bool:
    """Whether it is UTF-8 but for half a character at its end, after some whole ones."""
    try:
        return (
            not codecs.getincrementaldecoder("utf-8")().decode(sample.removesuffix(b"\n")).isascii()
        )
    except UnicodeDecodeError:
        return False


def _foreign_lines(file: IO[bytes]) -> Iterator[bytes]:
    """The first lines that are not plain ASCII, wherever in the file they are."""
    file.seek(0)
    size = 0
    while size < _SAMPLE_BYTES and (block := file.read(2**16) + file.readline(2**16)):
        for line in [] if block.isascii() else block.splitlines():
            if not line.isascii() and size < _SAMPLE_BYTES:
                size += len(line)
                yield line + b"\n"


def _code_page(sample: bytes, is_header: IsHeader) -> tuple[str, str]:
    readings: dict[
        str, tuple[tuple[int, float, int], str]
    ] = {}  # by text, since many code pages agree on it
    for group, judges in enumerate(_CODE_PAGES):
        for encoding, judge in judges.items():
            try:
                text = codecs.decode(sample, encoding)
            except UnicodeDecodeError:
                continue
            cells = re.split('[,;\t|"\n]', text)
            headers = {cell for cell in cells if _is_words(cell, judge) and is_header(cell)}
            standing = group if re.search(_SIGNS.get(encoding, ""), text) else len(_CODE_PAGES) - 1
            misspelt = _share_misspelt(text, judge)
            if group < _LATIN_GROUPS and _is_too_accented(text):
                misspelt, headers = 1, set()
            elif encoding == "cp932" and _is_all_kanji(sample, text):
                misspelt = min(misspelt, 0.3)
            elif encoding == "cp932" and re.search("[ｦ-ﾟ]", text):
                standing = len(_CODE_PAGES) - 1 - (len(re.findall("[ｦ-ﾟ]", text)) > 24)
            rank = (-len(headers), round(misspelt, 1), standing)
            readings[text] = min(readings.get(text, (rank, encoding)), (rank, encoding))
    ranked = sorted((rank, encoding, text) for text, (rank, encoding) in readings.items())
    best, encoding, text = ranked[0]
    rivals = [(name, other) for rank, name, other in ranked[1:] if rank == best]
    if not rivals and (best[0] or best[1] <= 0.4):
        return encoding, _example(text, "")
    _, second, other = ranked[1]
    raise FormatError(
        f"is not UTF-8, and its encoding is ambiguous: {_example(text, other)!r} with --encoding {encoding},"
        f" {_example(other, text)!r} with --encoding {second}. Give the one that is right, or another"
    )


def _is_too_accented(text: str) -> bool:
    """Whether it has no word such as José or Núñez. Two-byte codes give scraps: "äO", "ÉX", "ŹNŹO"."""
    words = [word for word in _WORDS.findall(text) if not word.isascii() and re.search(r"\w", word)]
    # A two-byte character never starts with a plain letter, and never holds two.
    whole = (
        re.search("^[A-Za-z]|[A-Za-z]{2}", word) or (len(word) > 4 and word.istitle())
        for word in words
    )
    return not any(whole) and any(len(word) > 1 and not _PUNCTUATION.search(word) for word in words)


def _is_all_kanji(sample: bytes, text: str) -> bool:
    """Whether it reads as Japanese names however rare their kanji, with first bytes that no other Asian code uses."""
    words = [word for word in _WORDS.findall(text) if not word.isascii()]
    kanji = all(
        re.fullmatch("[\u3000-\u30ff\u4e00-\u9fff\uf900-\ufaff\uff01-\uff5e]+", word)
        for word in words
    )
    return kanji and re.search(b"[\x81-\x9f]", sample) is not None


def _is_words(cell: str, judge: Judge) -> bool:
    """Headers are compared without signs and accents, so a wrong code page must not score by making either."""
    if cell.isascii() or len(cell) < 2 or re.search("[\x80-\xbf\u2000-\u2bff]", cell):
        return False
    return not re.search("[A-Za-z]", cell) or (len(cell) > 2 and not _share_misspelt(cell, judge))


def _share_misspelt(text: str, judge: Judge) -> float:
    words = {
        part
        for word in _WORDS.findall(text)
        if not word.isascii()
        for part in _PUNCTUATION.split(word)
    }
    judged = [judge(word) for word in words if not word.isascii()]
    return judged.count(False) / len(judged) if judged else 0


def _example(text: str, unlike: str) -> str:
    words: list[str] = [word for word in _WORDS.findall(text) if not word.isascii()]
    return next((word for word in words if word not in unlike), words[0])[:30]
