"""Give static hosts the site's headers, and check the site against their limits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from publisher.registry import Registry
from publisher.sitegen.job import Job
from publisher.sitegen.state import Published, build_lock, open_state, progress, published

# A browser must revalidate each time, as a status may have changed. A CDN may cache for half a
# minute.
_DEFAULT_CACHE_CONTROL = "public, max-age=0, s-maxage=30, must-revalidate"
_CACHE_CONTROL_BY_FOLDER = {
    "assets": "public, max-age=300",  # they keep their names through an upgrade
    "photos": "public, max-age=3600",  # a photo never changes, but it may be erased
}

# The system's table of types is not used, as it differs between machines. Feeds are application/xml
# because CDNs compress that, but not atom+xml.
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".webmanifest": "application/manifest+json",
    ".txt": "text/plain; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".xml": "application/xml",
    ".svg": "image/svg+xml",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".png": "image/png",
    ".webp": "image/webp",
    ".gif": "image/gif",
    ".ico": "image/x-icon",
    ".pdf": "application/pdf",
}

_COMMON_HEADERS = {
    "X-Robots-Tag": "noindex, noarchive",  # feeds and photos cannot say so themselves
    "X-Content-Type-Options": "nosniff",
    # This is the one rule that a page's <meta> cannot carry.
    "Content-Security-Policy": "frame-ancestors 'none'",
}

_WARN_AT_SHARE = 0.8


class Limits(NamedTuple):
    """A host's limits on a site. 0 means that it sets no such limit."""

    name: str
    files: int = 0
    files_in_folder: int = 0
    file_bytes: int = 0
    site_bytes: int = 0


HOSTS = {
    "cloudflare-pages": Limits("Cloudflare Pages' free plan", files=20_000, file_bytes=25 * 2**20),
    "netlify": Limits("Netlify", files_in_folder=54_000),
    "github-pages": Limits("GitHub Pages", site_bytes=10**9),
}


def content_type(path: str) -> str:
    return _TYPES.get(PurePosixPath(path).suffix.lower(), "application/octet-stream")


def cache_control(path: str) -> str:
    return _CACHE_CONTROL_BY_FOLDER.get(path.partition("/")[0], _DEFAULT_CACHE_CONTROL)


def write_host_files(job: Job) -> None:
    # Hosts that read _headers revalidate by default. They join the values of overlapping rules, so
    # no two rules may set the same header.
    rules = {"/*": _COMMON_HEADERS, "/feeds/*": {"Access-Control-Allow-Origin": "*"}}
    rules |= {
        f"/{folder}/*": {"Cache-Control": lifetime}
        for folder, lifetime in _CACHE_CONTROL_BY_FOLDER.items()
    }
    lines = (
        f"{path}\n" + "".join(f"  {name}: {value}\n" for name, value in rules[path].items())
        for path in rules
    )
    job.output.write("_headers", "".join(lines))
    # Without this file, GitHub Pages would take people's {{ text }} for a template.
    job.output.write(".nojekyll", "")


def limit_warnings(registry: Registry) -> list[str]:
    """Return a warning for each host limit that the site has passed, or is within a fifth of."""
    with build_lock(registry), open_state(registry.private_folder) as state:
        files = published(state) if any(progress(state)) else []
    chosen = registry.settings.deploy.host
    return [
        line
        for host, limits in HOSTS.items()
        if chosen in ("", host)
        for line in warnings_for(files, limits)
    ]


def warnings_for(files: Sequence[Published], limits: Limits) -> Iterator[str]:
    if not files:
        return
    by_folder = Counter(file.path.rpartition("/")[0] for file in files)
    folder, files_in_folder = by_folder.most_common(1)[0]
    largest = max(files, key=lambda file: file.size)
    for what, amount, limit, unit in (
        ("The site", len(files), limits.files, "files"),
        (f"public/{folder}", files_in_folder, limits.files_in_folder, "files"),
        (f"public/{largest.path}", largest.size, limits.file_bytes, "bytes"),
        ("The site", sum(file.size for file in files), limits.site_bytes, "bytes"),
    ):
        if limit and amount >= _WARN_AT_SHARE * limit:
            position = "past" if amount > limit else "near"
            yield (
                f"{what} has {amount:,} {unit}, {position} the {limit:,} that "
                f"{limits.name} allows. S3 and R2 have no such limit. "
                "If you use another host, set deploy.host."
            )
