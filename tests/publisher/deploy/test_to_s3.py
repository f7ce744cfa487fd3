import httpx
import pytest

from publisher.deploy import deploy
from publisher.deploy.target import LEDGER
from publisher.errors import ReuniteError
from publisher.sitegen import build
from tests.publisher.deploy.sites import files_in, page_of_person, remove
from tests.records import note, person, take


@pytest.fixture
def registry(make_registry, s3):
    registry = make_registry(toml=s3.toml)
    take(registry, person(1, "Ana Pérez"), person(2, "Luis Mora"))
    return registry


def test_the_bucket_follows_the_site_and_keeps_what_is_not_ours(registry, s3):
    theirs = {"index.html", "find/theirs.html", "finder/p/000.html"}
    for key in theirs:
        s3.client.put_object(Bucket=s3.bucket, Key=key, Body=b"Theirs")
    deploy(registry)
    take(registry, note(status="believed_alive"))
    remove(registry, 2)
    changed = build(registry)
    (
        registry.private_folder / "deployed.json"
    ).unlink()  # all that matters is known from the bucket itself
    done = deploy(registry)
    assert (sorted(done.uploaded), done.removed) == (sorted(changed.written), changed.removed)
    expected = {
        f"find/{path}": content for path, content in files_in(registry.public_folder).items()
    }
    found = {key: s3.read(key) for key in s3.keys() - {f"find/{LEDGER}"}}
    assert found == expected | dict.fromkeys(theirs, b"Theirs")


def test_each_file_has_its_type_compression_and_lifetime(registry, s3):
    deploy(registry)
    script = next(
        path
        for path in files_in(registry.public_folder)
        if path.startswith("assets/") and ".js" in path
    )
    fresh = "public, max-age=0, s-maxage=30, must-revalidate"
    for path, expected in {
        page_of_person(registry, 1): ("text/html; charset=utf-8", "gzip", fresh),
        "search/rules.json": ("application/json", "gzip", fresh),
        script: ("text/javascript; charset=utf-8", "gzip", "public, max-age=300"),
        "feeds/persons.xml": ("application/xml", None, fresh),
    }.items():
        answer = httpx.get(s3.url + path, trust_env=False)
        assert (
            tuple(map(answer.headers.get, ("content-type", "content-encoding", "cache-control")))
            == expected
        )
        assert answer.content == (registry.public_folder / path).read_bytes()


def test_an_object_in_the_way_stops_the_first_deploy(registry, s3):
    s3.client.put_object(Bucket=s3.bucket, Key="find/index.html", Body=b"Theirs")
    with pytest.raises(ReuniteError, match=r"such as index\.html"):
        deploy(registry)
    assert s3.keys() == {"find/index.html"}


def test_a_removed_file_leaves_no_version_behind(registry, s3):
    s3.keep_versions()
    deploy(registry)
    remove(registry, 2)
    assert deploy(registry).removed == [page_of_person(registry, 2)]
    assert f"find/{page_of_person(registry, 2)}" not in dict(s3.every_version())


def test_a_missing_bucket_or_key_is_named(registry, s3, monkeypatch):
    s3.client.delete_bucket(Bucket=s3.bucket)
    with pytest.raises(ReuniteError, match=f"s3://{s3.bucket}/find: .*bucket does not exist"):
        deploy(registry)
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    with pytest.raises(ReuniteError, match="set AWS_ACCESS_KEY_ID"):
        deploy(registry)
