"""Which field a column holds, from its header. A column that is not known by its whole header is left out."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from publisher.formats.labels import label, labels

# Read so that the operator can be told, and to tell namesakes apart. They are never stored.
UNSTORED = {"national_id": "an identity number", "medical": "medical"}
PRIVATE = ("date_of_birth", "home_street", "home_postal_code", "phone")
NAMES = ("full_name", "surname_first", "name", "given_name", "family_name")

# English, Spanish, Portuguese, French, Turkish and Japanese, in that order. Articles are dropped before comparing.
_HEADERS = {
    "row_number": "no, nr, num, number, row, item, s no, sl no, n, nro, número, sıra{| no}, 番号",
    "full_name": """full name, complete name, patient, person, victim, missing person, first and last name,
        name and surname, nombre{|s} completo{|s}, paciente{|s}, persona, nombre{|s} {y |}apellido{|s}, nome completo,
        nome e sobrenome, nom complet, prénom{|s} {et |}nom, ad{|ı} soyad{|ı}, isim soyisim,
        氏名, 名前, お名前, 姓名""",
    "surname_first": """{last name|surname} {and |}{first name|given name|name}, last first,
        apellido{|s} {y |}nombre{|s}, sobrenome e nome, nom{|s} {et |}prénom{|s}, soyad{|ı} ad{|ı}""",
    # The whole name, unless another column holds a part of it.
    "name": "name{|s}, nombre{|s}, nome{|s}, nom{|s}, ad, adı, isim",
    "given_name": "{first|given} name{|s}, first, forename{|s}, primer nombre, primeiro nome, prénom{|s}, 名",
    "middle_name": "middle name{|s}, middle, segundo nombre",
    "family_name": """{last|family} name{|s}, last, surname{|s}, apellido{|s}, {primer|segundo} apellido,
        apellido {paterno|materno}, sobrenome{|s}, nom de famille, soyad{|ı}, soyisim, 姓, 名字, 苗字""",
    "alternate_names": """alternate names, other names, nickname, alias, aka, apodo, alcunha, surnom, lakap,
        {氏名|姓|名|}{カナ|かな|フリガナ|ふりがな}, よみがな, ヨミガナ, 読み仮名, セイ, メイ""",
    "age": "age, years, yrs, edad, años, idade, anos, yaş{|ı}, 年齢, 年令",
    "date_of_birth": """date of birth, dob, birth{| date|day| year}, born, year of birth,
        {fecha|f|año|} {nacimiento|nac}, {data|} nascimento, {date|} naissance, né{|e| e} le, doğum {tarihi|yılı},
        生年月日""",
    "sex": "sex, gender, sexo, género, sexe, genre, cinsiyet{|i}, 性別",
    "national_id": """{|national|patient} id{| number| no}, passport{| no| number}, ssn, mrn, {|n|nro|número} cédula,
        cédula {de |}identidad, ci, cc, dni, curp, rut, {|n|nro|número} documento, documento de identidad, pasaporte,
        identificación, cpf, rg, passaporte, cin, cni, passeport, tc{| kimlik}{| no}, kimlik no, マイナンバー""",
    "phone": """{|mobile|cell|contact} phone{| no| number}, telephone, mobile{| no| number}, cell, contact{| number},
        tel, teléfono{|s}{| contacto}, tlf, telf, cel, celular, móvil, whatsapp, contacto, telefone, contato, portable,
        telefon{| no}, cep telefonu, 電話{|番号}, 携帯{|電話|番号}, 連絡先""",
    "last_known_location": """last known location, {|current} location, hospital, shelter, camp, facility,
        last seen{| at| location}, centro{| salud}, refugio, albergue, ubicación{| actual}, lugar,
        último lugar{| visto}, última ubicación, abrigo, local, localização, hôpital, lieu, abri, centre,
        localisation, hastane, konum, bulunduğu yer, 避難所{|名}, 避難先, 病院{|名}, 最後に見かけた場所""",
    "home_street": """{|home|street} address, {|home} street, dirección, domicilio, calle, endereço, morada, adresse,
        adres{|i}, 住所, 番地""",
    "home_neighborhood": """{|home} neighbo{|u}rhood, parroquia, sector, barrio, colonia, bairro, quartier, mahalle,
        町名""",
    "home_city": """{|home} {city|town}, village, district, procedencia, ciudad, municipio, localidad, cidade, ville,
        commune, ilçe, şehir, 市区町村, 市町村""",
    "home_state": "home state, province, region, provincia, departamento, uf, département, il, 都道府県",
    "home_postal_code": "{|home} postal code, postcode, zip{| code}, código postal, cep, code postal, 郵便番号",
    "home_country": "{|home} country, país, pays, ülke, 国",
    "status": """status, condition, estatus, condición, situación, estado {actual|salud}, situação, condição, statut,
        situation, durum{|u}, 避難状況, 安否{|情報|状況}, 状況, 状態""",
    "status_or_state": "state, estado, état",
    "source_date": """source date, date, {admission|report} date, date of admission, updated, last updated,
        fecha{| ingreso| reporte| registro| y hora}, data{| entrada}, date d admission, tarih, 日付, 日時, 入所日""",
    "description": "description, descripción, señas particulares, descrição, signalement, 特徴",
    "text": """text, note{|s}, comment{|s}, remark{|s}, observation{|s}, observaci{ón|ones}, obs, nota{|s},
        comentario{|s}, observaç{ão|ões}, remarque{|s}, commentaire{|s}, not{|lar}, açıklama, 備考""",
    "medical": """diagnosis, medical {condition|conditions|notes}, injur{y|ies}, treatment, diagnóstico{|s}, dx, idx,
        lesiones, tratamiento, diagnostic, blessures, tanı, teşhis, 負傷内容, 病名, 診断{|名}""",
}
# What --map can name.
FIELDS = (*(role for role in _HEADERS if role not in ("name", "status_or_state", "row_number")), "ignore")

_FILLER = re.compile(
    r"\b(?:de|del|la|do|da|du|of|the|aprox|aproximada|approx)\b|(?<=.)\b(?:paciente|patient|persona)$"
    r"|^(?:patient|person)(?: s)?(?= )|^hasta(?= )"
)
_ASIDE = re.compile(r"[(（\[].*?[)）\]]")


def _key(header: str) -> str:
    return _FILLER.sub("", label(header)).replace(" ", "")


_ROLES = {_key(header): role for role, headers in _HEADERS.items() for header in labels(headers)}
_SOMEBODY_ELSE = re.compile(r"famil|contact|m[ao]dre|padre|mother|father|kin|relative|doctor|medic|report|acompa")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str:
    if len(header) > 80:
        return ""
    if header.strip() in ("#", "№"):
        return "row_number"
    if role := _ROLES.get(_key(header)):
        return role
    # "Edad (años)" is an age, and "Nombre / Name" a name. "Nombre (familiar)" and "Notes (medical)" are neither.
    if _SOMEBODY_ELSE.search(label(header)):
        return ""
    roles = {_ROLES.get(_key(part), "") for part in re.split("[/\n]", _ASIDE.sub("", header)) if part.strip()}
    if len(roles) > 1 and roles <= {"name", "full_name"}:
        return "full_name"
    if len(roles) > 1 and "status" in roles:
        roles.discard("status_or_state")
    return roles.pop() if len(roles) == 1 else ""


def column_named(name: str, header: Sequence[str]) -> int | None:
    """The column that --map means: by its header, or else by its number or letter."""
    for column, cell in enumerate(header):
        if cell and (cell == name or label(cell) == label(name) != ""):
            return column
    return position(name)


def position(name: str) -> int | None:
    if re.fullmatch("[1-9][0-9]{0,2}", name):
        return int(name) - 1
    return ord(name) - ord("A") if re.fullmatch("[A-Z]", name) else None


def roles_of(header: Sequence[str], mapping: Mapping[str, str]) -> list[str]:
    """The role of each column, or "" for one that is not known."""
    roles = [role_of(cell) for cell in header]
    chosen = {column_named(name, header): field for name, field in mapping.items()}
    whole = ("full_name", "surname_first", "name")
    if any(field in whole for column, field in chosen.items() if column is not None):
        roles = ["" if role in whole else role for role in roles]
    roles = [chosen.get(column, role) for column, role in enumerate(roles)]
    if "name" in roles:
        # "Nombre" beside "Apellido" is the given name, and "Nom" beside "Prénom" the family name.
        other = "family_name" if "given_name" in roles else "given_name"
        part = "full_name" if ("given_name" in roles) == ("family_name" in roles) else other
        roles[roles.index("name")] = part
    # A second column of names is somebody else's: the next of kin's, say.
    for role in ("full_name", "surname_first", "given_name"):
        for column in [column for column, found in enumerate(roles) if found == role and column not in chosen][1:]:
            roles[column] = ""
    return ["" if role == "name" else role for role in roles]
