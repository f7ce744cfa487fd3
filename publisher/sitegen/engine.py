"""Set up Jinja so that the operator's templates take precedence over the built-in ones."""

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


def environment(operator_folder: Path) -> Environment:
    """Return an environment that looks for each template in `operator_folder` first.

    A template there can extend the one that it replaces, under the name "builtin/...".
    """
    built_in = _CachingLoader(TEMPLATES)
    overrides = FileSystemLoader(operator_folder, encoding="utf-8-sig")
    loader = ChoiceLoader([overrides, built_in, PrefixLoader({"builtin": built_in})])
    return Environment(
        loader=loader,
        extensions=[_StripIndentation],
        autoescape=True,
        trim_blocks=True,
        auto_reload=False,
    )


@contextmanager
def explain_template_errors(operator_folder: Path) -> Iterator[None]:
    """Turn a mistake in one of the operator's templates into a ReuniteError that locates it."""
    try:
        yield
    except TemplateSyntaxError as error:
        raise ReuniteError(f"{error.filename}, line {error.lineno}: {error.message}") from error
    except UnicodeDecodeError as error:
        raise ReuniteError(
            f"A template in {operator_folder} is not UTF-8. Save it as UTF-8."
        ) from error
    except Exception as error:  # a template can raise anything
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename.startswith(str(operator_folder))
        ]
        if not frames:
            raise
        reason = f"{type(error).__name__}: {error}"
        if isinstance(error, RecursionError):
            reason = (
                "it includes itself. To extend the template that it replaces, write "
                '"builtin/site/..."'
            )
        raise ReuniteError(f"{frames[-1].filename}, line {frames[-1].lineno}: {reason}.") from error


class _CachingLoader(FileSystemLoader):
    """Compiles each built-in template once per process. Compiling is a third of a small build."""

    _compiled: ClassVar[dict[str, CodeType]] = {}

    def load(
        self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None
    ) -> Template:
        if name not in self._compiled:
            source, filename, _ = self.get_source(environment, name)
            self._compiled[name] = environment.compile(source, name, filename)
        return Template.from_code(environment, self._compiled[name], globals or {})


class _StripIndentation(Extension):
    """Strips a template's indentation, which readers of the page would pay to download."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^[ \t]+", "", source)
