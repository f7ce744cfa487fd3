"""Templates to pages, for the build and for the gateway's forms."""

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
from publisher.sitegen.engine import environment, explained
from publisher.sitegen.forms import FORMS
from publisher.sitegen.wording import Wording, first_language, site_languages

_EMAIL = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
_MOST_LOCAL_LANGUAGES = (
    1  # that get a link of their own in the header; a phone has room for no more
)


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
        # For the pages that all languages share, as there are too many of them to publish in each.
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
            dialled=_dialled, person_path=person_path, time=self.shared.time, day=self.shared.day
        )
        self._templates.globals.update(
            site=self.site,
            logo=assets.logo_path(settings),
            languages=list(self.wordings.values()),
            first=self.first,
            form_kinds=list(FORMS),
        )
        self._for_scripts: dict[tuple[Wording, str, str], Markup] = {}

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
        """`root` leads from the page to the top of the site. `style` and `script` stand inside the page.

        `twin` is the front page that a link to another language opens.
        """
        local = [self.wordings[code] for code in self.settings.languages if code in self.wordings]
        return self.part(
            template,
            wording,
            root,
            policy=self._policy(style, script, root),
            style=Markup(style),
            script=Markup(script),
            modules=assets.modules(module),
            for_scripts=self._data_for(module, wording, root) if module else "",
            twin=twin,
            local_languages=[other for other in local if other.code != wording.code][
                :_MOST_LOCAL_LANGUAGES
            ],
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
        with explained(self._folder / "templates"):
            return Markup(
                self._templates.get_template(f"site/{template}").render(context, **values)
            )

    def _policy(self, style: str, script: str, root: str) -> Markup:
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

    def _data_for(self, module: str, wording: Wording, root: str) -> Markup:
        """What a page's scripts need to know, with only those messages whose keys they name."""
        if (wording, module, root) not in self._for_scripts:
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
            self._for_scripts[wording, module, root] = htmlsafe_json_dumps(
                data, ensure_ascii=False, separators=(",", ":")
            )
        return self._for_scripts[wording, module, root]


def _dialled(number: str) -> str:
    return re.sub(r"[^\d+*#]", "", number).replace("#", "%23")


def _hash(text: str) -> str:
    return text and f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _origin(url: str) -> str:
    """As a policy names it: in ASCII, and with nothing that could end the policy or the attribute that holds it."""
    parts = urlsplit(url)
    host = parts.netloc.rpartition("@")[2]
    host = host if host.isascii() else host.encode("idna").decode()
    return host and f"{parts.scheme}://{re.sub(r'[^A-Za-z0-9.:_-]', '', host)}"
