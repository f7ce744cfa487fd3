"""Reading reunite.toml, and writing a first one that explains itself."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import get_args

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from publisher.errors import ReuniteError
from publisher.settings import Settings
from publisher.settings.section import Section


def read_settings(path: Path, sms_number: str = "") -> Settings:
    """`sms_number` stands in if the file gives none."""
    raw = path.read_bytes()
    try:
        # Windows editors add a byte-order mark, or save as UTF-16.
        values = tomllib.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ReuniteError(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise ReuniteError(f"{path}: {error}.") from error
    values.setdefault("sms_number", sms_number)
    return check_settings(values, f"{path}: ")


def check_settings(values: Mapping[str, object], place: str = "") -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            name = ".".join(map(str, problem["loc"]))
            plain = {"extra_forbidden": "is not a setting", "missing": "is missing"}.get(
                problem["type"]
            )
            problems.append(
                f"{name} {plain or re.sub('^(Value error,|Input|String) ', '', problem['msg'])}"
            )
        raise ReuniteError(f"{place}{'; '.join(problems)}.") from error


def first_file(settings: Settings) -> str:
    """Every setting with its description: those that were chosen stand, the rest are commented out."""
    return "\n".join(_lines(type(settings), settings, ""))


def table_of(field: FieldInfo) -> type[Section] | None:
    """The section that a setting holds, alone or as a list."""
    kinds = (field.annotation, *get_args(field.annotation))
    return next(
        (kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None
    )


def _lines(kind: type[Section], section: Section | None, prefix: str) -> Iterator[str]:
    """With no `section`, an example of a table that may stand any number of times."""
    tables = {
        name: table for name, field in kind.model_fields.items() if (table := table_of(field))
    }
    for name, field in kind.model_fields.items():
        if name not in tables:
            value = (
                getattr(section, name) if section else "" if field.is_required() else field.default
            )
            chosen = section is not None and name in section.model_fields_set
            yield f"# {field.description}\n{'' if chosen else '# '}{name} = {json.dumps(value, ensure_ascii=False)}\n"
    for name, table in tables.items():
        value = getattr(section, name, None)
        single = isinstance(value, Section)
        yield f"[{prefix}{name}]\n" if single else f"# [[{prefix}{name}]]\n"
        yield from _lines(table, value if single else None, f"{prefix}{name}.")
