"""What static hosts need to be told about the site, and the limits that they set on it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from publisher.registry import Registry
from publisher.sitegen.job import Job
from publisher.sitegen.state import Published, build_lock, open_state, progress, published

# A browser asks again each time, as a status may have changed; a CDN may answer for half a minute.
_NEWS = "public, max-age=0, s-maxage=30, must-revalidate"
_BY_FOLDER = {
    "assets": "public, max-age=300",  # they keep their names through an upgrade
    "photos": "public, max-age=3600",  # one never changes, but it may be erased
}

# Not the system's table, which differs between machines. CDNs compress application/xml, but not atom+xml.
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

_EVERY_FILE = {
    "X-Robots-Tag": "noindex, noarchive",  # feeds and photos cannot say so themselves
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "frame-ancestors 'none'",  # the one rule that a page's <meta> cannot carry
}

_NEAR = 0.8


class Limits(NamedTuple):
    """0 where a host has none."""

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
    return _BY_FOLDER.get(path.partition("/")[0], _NEWS)


def write_host_files(job: Job) -> None:
    # These hosts revalidate by default. They join the values of rules that overlap, so no two set one header.
    rules = {"/*": _EVERY_FILE, "/feeds/*": {"Access-Control-Allow-Origin": "*"}}
    rules |= {
        f"/{folder}/*": {"Cache-Control": lifetime} for folder, lifetime in _BY_FOLDER.items()
    }
    lines = (
        f"{path}\n" + "".join(f"  {name}: {value}\n" for name, value in rules[path].items())
        for path in rules
    )
    job.output.write("_headers", "".join(lines))
    job.output.write(
        ".nojekyll", ""
    )  # or GitHub Pages would take people's {{ text }} for a template


def limit_warnings(registry: Registry) -> list[str]:
    """A line for each limit that the site has passed, or has come within a fifth of."""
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
    folder, crowd = Counter(file.path.rpartition("/")[0] for file in files).most_common(1)[0]
    largest = max(files, key=lambda file: file.size)
    for what, amount, limit, unit in (
        ("The site", len(files), limits.files, "files"),
        (f"public/{folder}", crowd, limits.files_in_folder, "files"),
        (f"public/{largest.path}", largest.size, limits.file_bytes, "bytes"),
        ("The site", sum(file.size for file in files), limits.site_bytes, "bytes"),
    ):
        if limit and amount >= _NEAR * limit:
            yield (
                f"{what} has {amount:,} {unit}, {'past' if amount > limit else 'near'} the {limit:,} that "
                f"{limits.name} allows. S3 and R2 have no such limit. If you use another host, set deploy.host."
            )
