import pytest

from publisher.sitegen import build, hosts
from publisher.sitegen.hosts import HOSTS, Limits, warnings_for
from publisher.sitegen.state import Published
from tests.records import person, take


def site(count, size=1000, folder="p"):
    return [Published(f"{folder}/{number}.html", "", size) for number in range(count)]


def test_the_site_carries_what_each_host_needs(registry):
    take(registry, person())
    build(registry)
    files = {
        path.relative_to(registry.public_folder).as_posix()
        for path in registry.public_folder.rglob("*.*")
    }
    assert {".nojekyll", "404.html"} <= files
    assert [path for path in files if hosts.content_type(path) == "application/octet-stream"] == [
        ".nojekyll"
    ]
    rules = (registry.public_folder / "_headers").read_text()
    assert rules.startswith("/*\n  X-Robots-Tag: noindex")
    assert "/photos/*\n  Cache-Control: public, max-age=3600\n" in rules


@pytest.mark.parametrize(
    ("host", "files", "expected"),
    [
        ("cloudflare-pages", site(15_999), []),
        ("cloudflare-pages", site(16_000), ["The site has 16,000 files, near the 20,000"]),
        ("cloudflare-pages", site(20_001), ["The site has 20,001 files, past the 20,000"]),
        (
            "cloudflare-pages",
            site(1, 2**25),
            ["public/p/0.html has 33,554,432 bytes, past the 26,214,400"],
        ),
        ("netlify", site(30_000) + site(30_000, folder="photos"), []),
        (
            "netlify",
            site(50_000, folder="photos"),
            ["public/photos has 50,000 files, near the 54,000"],
        ),
        (
            "github-pages",
            site(900, 10**6),
            ["The site has 900,000,000 bytes, near the 1,000,000,000"],
        ),
    ],
)
def test_a_warning_comes_before_a_limit_is_passed(host, files, expected):
    assert [line.partition(" that ")[0] for line in warnings_for(files, HOSTS[host])] == expected


@pytest.mark.parametrize(
    ("host", "warned"), [("", 1), ("netlify", 1), ("github-pages", 0), ("other", 0)]
)
def test_only_the_chosen_host_is_warned_of(make_registry, monkeypatch, host, warned):
    monkeypatch.setitem(HOSTS, "netlify", Limits("A tiny host", files=3))
    registry = make_registry(toml=f'[deploy]\nhost = "{host}"')
    assert hosts.limit_warnings(registry) == []
    build(registry)
    assert len(hosts.limit_warnings(registry)) == warned
