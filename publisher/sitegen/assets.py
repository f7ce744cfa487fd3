"""What the browser loads beside a page: the style sheet, the scripts and the operator's logo."""

import io
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from posixpath import dirname, join, normpath

from PIL import Image
from rjsmin import jsmin

from publisher.errors import ReuniteError
from publisher.resources import SITE
from publisher.settings import Settings

OPERATOR_STYLE = "templates/site/extra.css"  # in the registry's folder

_COMMENT = re.compile(r"^[ \t]*(?:/\*[^!].*?\*/|//[^\n]*)[ \t]*\n", re.MULTILINE | re.DOTALL)
_IMPORT = re.compile(r'^(?:import|export)\b[^;"]*"(\.[^"]+\.js)";', re.MULTILINE)
_ENGINE_IMPORT = 'import { search } from "./search/search.js";'
_EMBEDDED = ("preload", "lost", "sw", "farewell")
_LOGO_BOX = (288, 72)  # twice the size at which it is shown
_MAX_SVG_BYTES = 100_000
# The light and the dark background in site.css on which text has the least contrast.
_LIGHT, _DARK = (0xE8, 0xF0, 0xE8), (0x2E, 0x2B, 0x2C)
_CONTRAST = 4.6  # WCAG asks for 4.5

Colour = tuple[int, ...]


@cache
def script(name: str) -> str:
    """Return a file of site/ without its comments, which readers would pay to download.

    A licence comment, which starts with /*!, is kept.
    """
    return _COMMENT.sub("", (SITE / name).read_text(encoding="utf-8"))


@cache
def published(name: str) -> str:
    """Return a module with the search engine's modules inlined, if it imports the engine.

    Over HTTP/1.1 a browser asks for six files at a time, and a seventh costs a slow link one more
    round trip.
    """
    if _ENGINE_IMPORT not in script(name):
        return script(name)
    parts = _dependency_order("search/search.js", script)
    engine = "".join(_IMPORT.sub("", script(part)) for part in parts)
    engine = re.sub(r"(?m)^export ", "", engine)
    return script(name).replace(
        _ENGINE_IMPORT, f"const search = (() => {{\n{engine}\nreturn search;\n}})();"
    )


@cache
def minified(name: str) -> str:
    """Return `published(name)` without spare white space, a tenth of its compressed size."""
    text: str = jsmin(published(name), keep_bang_comments=True)
    return text


@cache
def modules(name: str) -> tuple[str, ...]:
    """Return the name of a module, then the names of all that it imports.

    A page that lists them all loads them in one round trip.
    """
    return _dependency_order(name, published)[::-1] if name else ()


def _dependency_order(name: str, source: Callable[[str], str]) -> tuple[str, ...]:
    """Return `name` and all that it imports, with each module after its own imports."""
    imported = [normpath(join(dirname(name), path)) for path in _IMPORT.findall(source(name))]
    return (
        *dict.fromkeys(module for path in imported for module in _dependency_order(path, source)),
        name,
    )


def scripts() -> Iterator[str]:
    """Return the script files that pages load. The others are inlined in a page or in sw.js."""
    return (path.name for path in sorted(SITE.glob("*.js")) if path.stem not in _EMBEDDED)


def style(settings: Settings, folder: Path, *, inner: bool = True) -> str:
    """Return the minified style sheet. Without `inner`, it has only what the home page needs."""
    colour = _parse_colour(settings.site.colour)
    on_light, on_dark = _readable(colour, _LIGHT), _readable(colour, _DARK)
    brand = f":root{{--brand-on-light:{on_light};--brand-on-dark:{on_dark}}}"
    built_in = script("site.css") + (script("inner.css") if inner else "")
    built_in = re.sub(r"\s*([{};,])\s*", r"\1", built_in).replace(": ", ":").replace(";}", "}")
    return brand + built_in + _operator_style(folder)


def _operator_style(folder: Path) -> str:
    path = folder / OPERATOR_STYLE
    if not path.is_file():
        return ""
    # Decode it as a browser would, because the page's Content Security Policy allows the inline
    # style by a hash of its text.
    return path.read_text(encoding="utf-8-sig", errors="replace").replace("</", "<\\/")


def _parse_colour(text: str) -> Colour:
    """Return the red, green and blue of "#14598f" or of the short form "#159"."""
    digits = text[1:]
    if len(digits) != 6:
        digits = "".join(digit * 2 for digit in digits)
    return tuple(bytes.fromhex(digits))


def logo_path(settings: Settings) -> str:
    name = settings.site.logo
    return name and f"assets/logo.{'svg' if name.lower().endswith('.svg') else 'png'}"


def logo(settings: Settings, folder: Path) -> bytes:
    """Return the operator's logo in as few bytes as possible at the size of the page's header."""
    path = folder / settings.site.logo
    try:
        if logo_path(settings).endswith(".svg"):
            if path.stat().st_size > _MAX_SVG_BYTES:
                raise ReuniteError(
                    f"site.logo: {path} is larger than the limit of "
                    f"{_MAX_SVG_BYTES // 1000} KB for SVG."
                )
            return path.read_bytes()
        with Image.open(path) as source:
            picture = source.convert("RGBA")
    except FileNotFoundError as error:
        raise ReuniteError(f"site.logo: {path} does not exist.") from error
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise ReuniteError(
            f"site.logo: {path} is not a PNG, JPEG, WebP or SVG image that can be read."
        ) from error
    picture.thumbnail(_LOGO_BOX)
    png = io.BytesIO()
    picture.quantize(64).save(png, "PNG", optimize=True)
    return png.getvalue()


def _readable(colour: Colour, background: Colour) -> str:
    """Mix `colour` with just enough black or white to be readable as text on `background`."""
    goal = 0 if _luminance(background) > 0.5 else 255
    for step in range(21):
        mixed = tuple(round(part + (goal - part) * step / 20) for part in colour)
        darker, lighter = sorted((_luminance(mixed), _luminance(background)))
        # Thin text on a dark background needs more than the minimum contrast to look clear.
        if (lighter + 0.05) / (darker + 0.05) >= _CONTRAST + (1.5 if goal else 0):
            break
    return "#" + bytes(mixed).hex()


def _luminance(colour: Colour) -> float:
    """Return the "relative luminance" that WCAG 2.2 defines."""
    linear = [
        part / 255 / 12.92 if part <= 10 else ((part / 255 + 0.055) / 1.055) ** 2.4
        for part in colour
    ]
    return float(0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2])
