"""The Jinja environment. The operator's templates come before ours."""

import re
import traceback
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from pathlib import Path
from types import CodeType
from typing import Any, ClassVar

from jinja2 import (
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PrefixLoader,
    Template,
    TemplateSyntaxError,
)
from jinja2.ext import Extension

from publisher.errors import ReuniteError
from publisher.resources import TEMPLATES


def environment(own: Path) -> Environment:
    """A template in `own` can extend the one that it replaces, under the name "builtin/..."."""
    ours = _BuiltIn(TEMPLATES)
    loader = ChoiceLoader(
        [FileSystemLoader(own, encoding="utf-8-sig"), ours, PrefixLoader({"builtin": ours})]
    )
    return Environment(
        loader=loader,
        extensions=[_Unindented],
        autoescape=True,
        trim_blocks=True,
        auto_reload=False,
    )


@contextmanager
def explained(own: Path) -> Iterator[None]:
    """A mistake in one of the operator's templates is bad input, and is told as such."""
    try:
        yield
    except TemplateSyntaxError as error:
        raise ReuniteError(f"{error.filename}, line {error.lineno}: {error.message}") from error
    except UnicodeDecodeError as error:
        raise ReuniteError(f"A template in {own} is not UTF-8. Save it as UTF-8.") from error
    except Exception as error:  # a template can raise anything
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename.startswith(str(own))
        ]
        if not frames:
            raise
        reason = f"{type(error).__name__}: {error}"
        if isinstance(error, RecursionError):
            reason = 'it includes itself. To extend the template that it replaces, write "builtin/site/..."'
        raise ReuniteError(f"{frames[-1].filename}, line {frames[-1].lineno}: {reason}.") from error


class _BuiltIn(FileSystemLoader):
    """Compiles each template once in a process, which would be a third of a small build."""

    _compiled: ClassVar[dict[str, CodeType]] = {}

    def load(
        self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None
    ) -> Template:
        if name not in self._compiled:
            source, filename, _ = self.get_source(environment, name)
            self._compiled[name] = environment.compile(source, name, filename)
        return Template.from_code(environment, self._compiled[name], globals or {})


class _Unindented(Extension):
    """Indentation is for whoever reads a template, not for whoever pays to load the page."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^[ \t]+", "", source)
