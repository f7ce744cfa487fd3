"""Render templates into pages, for the build and for the gateway's forms."""

import re
from base64 import b64encode
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from publisher.addresses import person_path
from publisher.settings import Settings
from publisher.settings.site import Emergency
from publisher.sitegen import assets
from publisher.sitegen.engine import environment, explain_template_errors
from publisher.sitegen.forms import FORMS
from publisher.sitegen.wording import Wording, first_language, site_languages

_EMAIL = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
# How many other languages get a link of their own in the header. A phone has room for no more.
_MAX_LOCAL_LANGUAGES = 1


class Site(NamedTuple):
    """All that a template knows of the settings."""

    title: str
    address: str  # as people would type it
    operator: str
    email: str
    notice: str
    emergency: tuple[Emergency, ...]
    sms_number: str
    telegram_bot: str
    forms: str  # where they are sent; "" without a gateway
    expiry_days: int


class Renderer:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self.settings = settings
        self._folder = folder
        self.wordings = {code: Wording(code, settings) for code in site_languages()}
        self.first = self.wordings[first_language(settings)]
        # This wording is for the pages that all languages share. There are too many of those to
        # publish in each language.
        self.shared = Wording(self.first.code, settings, shared=True)
        email = _EMAIL.search(settings.operator)
        self.site = Site(
            title=settings.title,
            address=settings.site_url.partition("://")[2].rstrip("/"),
            operator=settings.operator or settings.domain,
            email=email[0] if email else "",
            notice=settings.site.notice,
            emergency=settings.site.emergency,
            sms_number=settings.sms_number,
            telegram_bot=settings.telegram_bot,
            forms=settings.gateway_url and settings.gateway_url.rstrip("/") + "/forms/",
            expiry_days=settings.expiry_days,
        )
        self._templates = environment(folder / "templates")
        self.filters = self._templates.filters
        self.filters.update(
            dialled=_dial_string,
            person_path=person_path,
            time=self.shared.time,
            day=self.shared.day,
        )
        self._templates.globals.update(
            site=self.site,
            logo=assets.logo_path(settings),
            languages=list(self.wordings.values()),
            first=self.first,
            form_kinds=list(FORMS),
        )
        self._script_data_cache: dict[tuple[Wording, str, str], Markup] = {}

    def style(self, *, inner: bool = True) -> str:
        return assets.style(self.settings, self._folder, inner=inner)

    def page(
        self,
        template: str,
        wording: Wording,
        root: str,
        *,
        module: str = "page.js",
        style: str = "",
        script: str = "",
        twin: str = "index.html",
        **values: object,
    ) -> str:
        """Render a whole page.

        `root` is the path from the page to the top of the site. `style` and `script` are inlined in
        the page. `twin` is the front page that a link to another language opens.
        """
        local = [self.wordings[code] for code in self.settings.languages if code in self.wordings]
        other_languages = [other for other in local if other.code != wording.code]
        return self.part(
            template,
            wording,
            root,
            policy=self._content_security_policy(style, script, root),
            style=Markup(style),
            script=Markup(script),
            modules=assets.modules(module),
            for_scripts=self._script_data(module, wording, root) if module else "",
            twin=twin,
            local_languages=other_languages[:_MAX_LOCAL_LANGUAGES],
            **values,
        )

    def form(self, kind: str, wording: Wording, root: str, **values: Any) -> str:
        empty: dict[str, Any] = {
            "typed": {},
            "problems": {},
            "action": self.site.forms + kind,
            "twin": f"{kind}.html",
        }
        return self.page(
            "form.html",
            wording,
            root,
            kind=kind,
            heading=kind,
            fields=FORMS[kind],
            **(empty | values),
        )

    def closing(self, wording: Wording, closed: str) -> str:
        style = self.style(inner=False)
        return self.page(
            "closed.html", wording, "", module="", style=style, heading="closed", closed=closed
        )

    def part(self, template: str, wording: Wording, root: str, **values: object) -> Markup:
        context: Mapping[str, object] = {
            "root": root,
            "front": root + wording.folder,
            "language": wording.code,
            "direction": wording.direction,
            "wording": wording,
            **{
                name: getattr(wording, name)
                for name in ("words", "statuses", "say", "plain", "keyword", "number")
            },
        }
        with explain_template_errors(self._folder / "templates"):
            html = self._templates.get_template(f"site/{template}").render(context, **values)
            return Markup(html)

    def _content_security_policy(self, style: str, script: str, root: str) -> Markup:
        gateway = _origin(self.site.forms)
        rules = {
            "default-src": "'none'",
            "script-src": f"'self' {_hash(script)}",
            "style-src": f"'self' {_hash(style)}",
            "img-src": f"'self' data: {_origin(root)}",
            "connect-src": f"'self' {gateway}",
            "form-action": f"'self' {gateway}",
            "base-uri": "'self'",
        }
        return Markup(";".join(f"{name} {sources.strip()}" for name, sources in rules.items()))

    def _script_data(self, module: str, wording: Wording, root: str) -> Markup:
        """Return the JSON that a page's scripts read, with only the messages that they use."""
        if (wording, module, root) not in self._script_data_cache:
            source = "".join(map(assets.script, assets.modules(module)))
            source += "".join(map(assets.script, re.findall(r'import\("\./([\w.]+)"\)', source)))
            data: dict[str, Any] = {
                "root": root,
                "first": self.first.code,
                "shared": wording is self.shared,
                "operator": self.site.operator,
                "messages": {
                    key: text
                    for key, text in wording.messages.items()
                    if f'"{key}"' in source or (key.startswith("status_") and "`status_" in source)
                },
            }
            self._script_data_cache[wording, module, root] = htmlsafe_json_dumps(
                data, ensure_ascii=False, separators=(",", ":")
            )
        return self._script_data_cache[wording, module, root]


def _dial_string(number: str) -> str:
    return re.sub(r"[^\d+*#]", "", number).replace("#", "%23")


def _hash(text: str) -> str:
    return text and f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _origin(url: str) -> str:
    """Return the origin of `url` as a Content Security Policy names it.

    It is in ASCII, with nothing that could end the policy or the attribute that holds it.
    """
    parts = urlsplit(url)
    host = parts.netloc.rpartition("@")[2]
    host = host if host.isascii() else host.encode("idna").decode()
    return host and f"{parts.scheme}://{re.sub(r'[^A-Za-z0-9.:_-]', '', host)}"
