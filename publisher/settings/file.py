"""Read reunite.toml, and write a first one that explains each setting."""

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

_PLAIN_REASONS = {"extra_forbidden": "is not a setting", "missing": "is missing"}


def read_settings(path: Path, sms_number: str = "") -> Settings:
    """Read and check a settings file. `sms_number` is used if the file gives none."""
    raw = path.read_bytes()
    try:
        # Windows editors add a byte-order mark, or save as UTF-16.
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        values = tomllib.loads(raw.decode(encoding))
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
            reason = _PLAIN_REASONS.get(problem["type"])
            reason = reason or re.sub("^(Value error,|Input|String) ", "", problem["msg"])
            problems.append(f"{name} {reason}")
        raise ReuniteError(f"{place}{'; '.join(problems)}.") from error


def first_file(settings: Settings) -> str:
    """Return the text of a new reunite.toml, which has every setting with its description.

    The settings that were not chosen are commented out.
    """
    return "\n".join(_lines(type(settings), settings, ""))


def table_of(field: FieldInfo) -> type[Section] | None:
    """Return the class of the section that a setting holds, alone or in a list, or None."""
    types = (field.annotation, *get_args(field.annotation))
    return next(
        (model for model in types if isinstance(model, type) and issubclass(model, Section)), None
    )


def _lines(model: type[Section], section: Section | None, prefix: str) -> Iterator[str]:
    """Yield the lines of one table, then those of the tables inside it.

    With no `section`, yield a commented-out example of a table that may be repeated.
    """
    tables = {
        name: table for name, field in model.model_fields.items() if (table := table_of(field))
    }
    for name, field in model.model_fields.items():
        if name not in tables:
            if section:
                value = getattr(section, name)
            else:
                value = "" if field.is_required() else field.default
            chosen = section is not None and name in section.model_fields_set
            line = f"{name} = {json.dumps(value, ensure_ascii=False)}"
            yield f"# {field.description}\n{'' if chosen else '# '}{line}\n"
    for name, table in tables.items():
        value = getattr(section, name, None)
        single = isinstance(value, Section)
        yield f"[{prefix}{name}]\n" if single else f"# [[{prefix}{name}]]\n"
        yield from _lines(table, value if single else None, f"{prefix}{name}.")
