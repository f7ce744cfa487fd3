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

OWN_STYLE = "templates/site/extra.css"  # in the registry's folder

_COMMENT = re.compile(r"^[ \t]*(?:/\*[^!].*?\*/|//[^\n]*)[ \t]*\n", re.MULTILINE | re.DOTALL)
_IMPORT = re.compile(r'^(?:import|export)\b[^;"]*"(\.[^"]+\.js)";', re.MULTILINE)
_ENGINE_IMPORT = 'import { search } from "./search/search.js";'
_EMBEDDED = ("preload", "lost", "sw", "farewell")
_LOGO_BOX = (288, 72)  # twice the size at which it is shown
_MAX_SVG_BYTES = 100_000
# The backgrounds in site.css that are hardest to stand out from.
_LIGHT, _DARK = (0xE8, 0xF0, 0xE8), (0x2E, 0x2B, 0x2C)
_CONTRAST = 4.6  # WCAG asks for 4.5

Colour = tuple[int, ...]


@cache
def script(name: str) -> str:
    """A file of site/ without its comments, which readers would pay for. A licence in /*! stays."""
    return _COMMENT.sub("", (SITE / name).read_text(encoding="utf-8"))


@cache
def published(name: str) -> str:
    """A module as browsers get it. The search engine's modules stand inside the one that uses them.

    Over HTTP/1.1 a browser asks for six files at a time, and a seventh costs a slow link one more round trip.
    """
    if _ENGINE_IMPORT not in script(name):
        return script(name)
    engine = "".join(
        _IMPORT.sub("", script(part)) for part in _in_order("search/search.js", script)
    )
    engine = re.sub(r"(?m)^export ", "", engine)
    return script(name).replace(
        _ENGINE_IMPORT, f"const search = (() => {{\n{engine}\nreturn search;\n}})();"
    )


@cache
def minified(name: str) -> str:
    """`published(name)` without its spare white space, which is a tenth of the compressed size."""
    text: str = jsmin(published(name), keep_bang_comments=True)
    return text


@cache
def modules(name: str) -> tuple[str, ...]:
    """A module and then all that it imports. A page that names them all loads them in one round trip."""
    return _in_order(name, published)[::-1] if name else ()


def _in_order(name: str, source: Callable[[str], str]) -> tuple[str, ...]:
    """Each after those that it imports."""
    imported = [normpath(join(dirname(name), path)) for path in _IMPORT.findall(source(name))]
    return (*dict.fromkeys(module for path in imported for module in _in_order(path, source)), name)


def scripts() -> Iterator[str]:
    """The files that pages load. The others stand inside a page or the service worker."""
    return (path.name for path in sorted(SITE.glob("*.js")) if path.stem not in _EMBEDDED)


def style(settings: Settings, folder: Path, *, inner: bool = True) -> str:
    """Without `inner`, only what the home page needs."""
    digits = settings.site.colour[1:]
    colour = tuple(
        bytes.fromhex(digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))
    )
    brand = f":root{{--brand-on-light:{_readable(colour, _LIGHT)};--brand-on-dark:{_readable(colour, _DARK)}}}"
    ours = script("site.css") + (script("inner.css") if inner else "")
    own = folder / OWN_STYLE
    # Read as a browser would: the page's policy names its inline style by a hash of the text.
    extra = (
        own.read_text(encoding="utf-8-sig", errors="replace").replace("</", "<\\/")
        if own.is_file()
        else ""
    )
    return (
        brand + re.sub(r"\s*([{};,])\s*", r"\1", ours).replace(": ", ":").replace(";}", "}") + extra
    )


def logo_path(settings: Settings) -> str:
    name = settings.site.logo
    return name and f"assets/logo.{'svg' if name.lower().endswith('.svg') else 'png'}"


def logo(settings: Settings, folder: Path) -> bytes:
    """The operator's logo, as light as it can be at the size of the page's header."""
    path = folder / settings.site.logo
    try:
        if logo_path(settings).endswith(".svg"):
            if path.stat().st_size > _MAX_SVG_BYTES:
                raise ReuniteError(
                    f"site.logo: {path} is larger than the limit of {_MAX_SVG_BYTES // 1000} KB for SVG."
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
    """`colour`, mixed with just enough black or white for text on `background`."""
    goal = 0 if _luminance(background) > 0.5 else 255
    for step in range(21):
        mixed = tuple(round(part + (goal - part) * step / 20) for part in colour)
        darker, lighter = sorted((_luminance(mixed), _luminance(background)))
        # Thin text on a dark ground needs more than the least to look clear.
        if (lighter + 0.05) / (darker + 0.05) >= _CONTRAST + (1.5 if goal else 0):
            break
    return "#" + bytes(mixed).hex()


def _luminance(colour: Colour) -> float:
    """WCAG 2.2, "relative luminance"."""
    linear = [
        part / 255 / 12.92 if part <= 10 else ((part / 255 + 0.055) / 1.055) ** 2.4
        for part in colour
    ]
    return float(0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2])
