"""What the lines above a header say: whose list it is, apart from what changes with every copy."""

import re
from collections.abc import Sequence
from functools import cache

from publisher.formats.labels import finder, label
from publisher.intake.dates import calendar_words

_FACILITY = finder(
    """hospital, hosp, clinic, medical cent{er|re}, shelter, camp, school, stadium, morgue, mortuary, clínica,
    policlínica, ambulatorio, maternidad, periférico, centro {de salud|médico|de acopio}, refugio, albergue,
    campamento, escuela, liceo, estadio, polideportivo, abrigo, escola, ginásio, hôpital, clinique, chu, abri, école,
    gymnase, hastane{|si}, okulu, çadır kent, 病院, 医院, 避難所, 学校, 体育館, 公民館, センター"""
)
_OF_CHILDREN = finder(
    """children{|s}, minors, p{|a}ediatric{|s}, orphanage, niñ{o|a}s, menores, infantil, pediatría, pediátric{o|a},
    crianças, enfants, mineurs, pédiatrie, çocuk{|lar}, 小児, 児童, こども, 子供"""
)
_TOTAL = finder("{|sub|grand }total{|s|es}, totais, totaux, {|genel }toplam, 合計, 小計, 総計")
_PASSING = finder(
    """updated, last update{|d}, as of, date, time, page, printed, generated, exported, prepared by, contact, phone,
    version, actualizad{o|a}, {|última }actualización, fecha, hora, corte, página, pág, elaborado por, responsable,
    generado, contacto, tel, teléfono, atualizad{o|a}, data, mise à jour, mis à jour, güncelleme, son güncelleme,
    tarih, sayfa, 更新, 作成, 現在"""
)
_LEADS_TO_DATE = r"(?:\b(?:al|del|a las|as of|on|at|du|au|le|em|actualizad[oa](?: al| el)?|updated|corte|fecha):? +)?"
_COUNT = re.compile(r"\(\d+(?: \w+)?\)|\b\d+ (?:pa[ct]ient|person|people|pessoa|kişi)\w*|\d+[名人]", re.IGNORECASE)


@cache
def _when() -> re.Pattern[str]:
    words = calendar_words()
    months = "|".join(_accented(word) for word in words if words[word])
    days = "|".join(_accented(word) for word in words if not words[word] and len(word) > 4)
    year = r"(?:,? (?:del? )?\d{4})"
    return re.compile(
        rf"""{_LEADS_TO_DATE}(?:(?:{days}),? )?(?:(?<!\d)\d{{1,4}}[-/.]\d\d?(?:[-/.]\d{{1,4}})?T?"""
        rf"""|\d\d?[:h]\d\d(?::\d\d)?Z?(?: ?[ap]\.? ?m\b\.?| ?h(?:rs?)?\b)?|\b\d\d? ?[ap]m\b"""
        rf"""|\b\d\d?(?:st|nd|rd|th|er)?[ -]?(?:de )?(?:{months})\b\.?{year}?"""
        rf"""|\b(?:{months})\.? \d\d?(?:st|nd|rd|th)?\b{year}?"""
        rf"""|(?:(?:令和)?\d+年)?\d+月\d+日(?:現在|時点)?|\d+時(?:\d+分)?(?:現在|時点)?)""",
        re.IGNORECASE,
    )


def _accented(word: str) -> str:
    return re.sub("[aeiousgc]", r"[\g<0>à-ſ]", word)


def lasting(lines: Sequence[str]) -> tuple[str, ...]:
    """`lines` without dates, times, counts and the lines that are about those."""
    kept = []
    for line in lines:
        text = _COUNT.sub(" ", _when().sub(" ", line[:300]))
        text = " ".join(re.sub(r"[(（]\W*[)）]", " ", text).split()).strip(" -–—:,;|/#*")
        words = label(text)
        if re.search(r"[^\W\d]", words) and (names_facility(text) or not (is_total(text) or _PASSING.match(words))):
            kept.append(text)
    return tuple(dict.fromkeys(kept))


def names_facility(text: str) -> bool:
    return _FACILITY.search(label(text)) is not None


def facility_in(lines: Sequence[str]) -> str:
    """The hospital or shelter that a title names: "Hospital Vargas" in "Lista de heridos - Hospital Vargas"."""
    parts = [part for line in reversed(lines) for part in re.split(r" [-–—|] |: ", line)]
    return next((part for part in parts if names_facility(part) and not _FACILITY.fullmatch(label(part))), "")


def is_of_children(text: str) -> bool:
    return _OF_CHILDREN.search(label(text)) is not None


def is_total(text: str) -> bool:
    """Of "Total", "TOTAL PACIENTES: 45" and "計 45名", but not of the names Suma Devi and 計良."""
    return bool(_TOTAL.match(label(text)) or re.fullmatch(r"(?:suma|計) ?(?:\d+ ?\w*)?", label(text)))
