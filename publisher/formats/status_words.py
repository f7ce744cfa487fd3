"""The words that lists and feeds use for a status. Only a whole label counts: "no localizada" holds "localizada"."""

import re

from publisher.formats.labels import finder, label, labels
from publisher.records import Status

_O = "{o|a|os|as}"  # the endings of a Spanish or Portuguese participle
_E = "{|e|s|es}"  # and of a French one

_MISSING = f"""missing, still missing, seeking info, not found, not located, unaccounted{{| for}},
    desaparecid{_O}, perdid{_O}, extraviad{_O}, buscando, se busca, en búsqueda, por localizar, sin localizar,
    {{no|não}} {{localizad|encontrad|ubicad}}{_O}, disparu{_E}, porté{_E} disparu{_E}, recherché{_E},
    non {{retrouvé|localisé}}{_E}, kayıp, aranıyor, bulunamadı, haber {{alınamayan|alınamıyor}}, 安否不明, 行方不明"""
_ALIVE = f"""found, safe, alive, found {{alive|safe}}, safe and well, located, rescued, injured, hospitali{{z|s}}ed,
    admitted, sheltered, evacuated, discharged, stable, critical, survivor{{|s}},
    {{localizad|encontrad}}{_O}{{| con vida| com vida}}, a salvo, con vida, com vida, san{{o y salvo|a y salva}},
    {{viv|rescatad|herid|lesionad|iles|hospitalizad|ingresad|internad|albergad|refugiad|evacuad}}{_O},
    dad{_O} de alta, de alta, alta, alta médica, estable, grave, {{crític|delicad}}{_O}, sobreviviente{{|s}},
    {{resgatad|ferid|abrigad|salv}}{_O}, estável, sain et sauf, saine et sauve, en vie, en sécurité,
    {{retrouvé|vivant|blessé|hospitalisé|secouru|hébergé|évacué|rescapé}}{_E}, retrouvé{_E} vivant{_E},
    kurtarıldı, sağ, sağ {{bulundu|kurtarıldı}}, bulundu, hayatta, güvende, yaralı, hastanede, taburcu{{| edildi}},
    無事, 避難済{{|み}}, 避難中, 生存, 救助済{{|み}}, 入院{{|中}}, 退院, 負傷, 軽傷, 重傷"""
_DEATH = f"""dead, deceased, died, {{fallecid|muert|occis|falecid|mort}}{_O}, falleció, murió, faleceu, óbito{{|s}},
    sin vida, sem vida, décédé{_E}, mort{_E}, vefat, öldü, ölü, hayatını kaybetti, 死亡, 死去"""
_DEAD = f"""{_DEATH}, found dead, {{localizad|encontrad}}{_O} {{sin vida|sem vida|muerto|muerta|morto|morta}},
    retrouvé{_E} mort{_E}, vefat etti, ölü bulundu, 死亡確認"""

_STATUSES = {label(status): status for status in Status} | {
    word: status
    for status, words in (
        (Status.BELIEVED_MISSING, _MISSING),
        (Status.BELIEVED_ALIVE, _ALIVE),
        (Status.BELIEVED_DEAD, _DEAD),
    )
    for word in labels(words)
}
_OF_DEATH = finder(
    f"""{_DEATH}, death{{|s}}, fatalities, passed away, morgue{{|s}}, mortuary, cadáver{{|es}}, defunci{{ón|ones}},
    deceso{{|s}}, muerte, fallecimiento, forense, necrotério, décès, morg, cenaze, ölenler, 遺体, 死者, 犠牲者"""
)
_EITHER_SEX = re.compile(r"/(?:a|as|e)\b|\((?:a|as|e|s)\)", re.IGNORECASE)  # fallecido/a, décédé(e)


def status_of(word: str) -> Status | None:
    if "?" in word:  # "fallecido?" is a question, not news
        return None
    return _STATUSES.get(label(_EITHER_SEX.sub("", word)))


def speaks_of_death(text: str) -> bool:
    """Never a reason to set a status, only to keep the text from the public."""
    return _OF_DEATH.search(label(text)) is not None
