"""Deploy to an S3 bucket, at Amazon or in any store that speaks its protocol."""

import gzip
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError

from publisher.deploy.syncing import THREADS
from publisher.deploy.target import LEDGER
from publisher.errors import ReuniteError
from publisher.sitegen.hosts import cache_control, content_type
from publisher.store.rows import chunks

# A bucket compresses nothing, and sends the same bytes to every client. Every browser reads gzip,
# but not every partner's script does, so the feeds stay plain for the CDN to compress.
_GZIPPED = (".html", ".css", ".js", ".json", ".webmanifest", ".svg", ".txt")
# Up to this many paths are looked up one by one. For more, the whole bucket is listed.
_MAX_SINGLE_LOOKUPS = 20
_DELETES_PER_REQUEST = 1000


class Bucket:
    def __init__(self, url: str, endpoint: str) -> None:
        self.name = url
        self._bucket, _, prefix = url.removeprefix("s3://").partition("/")
        self._prefix = prefix.strip("/") + "/" if prefix.strip("/") else ""
        config = Config(
            max_pool_connections=THREADS,
            connect_timeout=10,
            read_timeout=60,
            retries={"mode": "standard"},
            # Stores other than Amazon's refuse its newer checksums.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        with self._explain_errors():
            self._client = boto3.Session().client(
                "s3", endpoint_url=endpoint or None, config=config
            )

    def get(self, path: str) -> bytes | None:
        with self._explain_errors():
            try:
                found = self._client.get_object(Bucket=self._bucket, Key=self._prefix + path)
            except self._client.exceptions.NoSuchKey:
                return None
            content: bytes = found["Body"].read()
        # Some stores undo the encoding for a client that did not ask for it.
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content

    def put(self, path: str, content: bytes) -> None:
        headers = {
            "ContentType": content_type(path),
            "CacheControl": "no-store" if path == LEDGER else cache_control(path),
        }
        if path.endswith(_GZIPPED) and path != "robots.txt":
            content = gzip.compress(content, 6, mtime=0)
            headers["ContentEncoding"] = "gzip"
        with self._explain_errors():
            self._client.put_object(
                Bucket=self._bucket, Key=self._prefix + path, Body=content, **headers
            )

    def remove(self, paths: Collection[str]) -> None:
        with self._explain_errors():
            self._delete([{"Key": self._prefix + path} for path in paths])
        self.erase_history(paths)  # this cannot wait, as the ledger is about to forget these paths

    def present(self, paths: Collection[str]) -> set[str]:
        with self._explain_errors():
            pages = self._pages("list_objects_v2", paths)
            keys = {entry["Key"] for page in pages for entry in page.get("Contents", ())}
        return {path for path in paths if self._prefix + path in keys}

    def erase_history(self, paths: Collection[str]) -> None:
        keys = {self._prefix + path for path in paths}
        with self._explain_errors():
            if not paths or not self._keeps_versions:
                return
            versions: list[dict[str, str]] = []
            markers: list[dict[str, str]] = []
            for page in self._pages("list_object_versions", paths):
                versions += [entry for entry in page.get("Versions", ()) if not entry["IsLatest"]]
                markers += page.get("DeleteMarkers", ())
            # Delete the markers last. Without its marker, a removed file's earlier version would be
            # public again.
            for entries in (versions, markers):
                ours = [entry for entry in entries if entry["Key"] in keys]
                self._delete([{"Key": one["Key"], "VersionId": one["VersionId"]} for one in ours])

    @cached_property
    def _keeps_versions(self) -> bool:
        try:
            return "Status" in self._client.get_bucket_versioning(Bucket=self._bucket)
        except ClientError as error:
            # A store with no versioning refuses this request, as does one whose key may only access
            # objects.
            if error.response["ResponseMetadata"]["HTTPStatusCode"] in (403, 405, 501):
                return False
            raise

    def _pages(
        self, listing: str, paths: Collection[str]
    ) -> Iterator[dict[str, list[dict[str, str]]]]:
        for start in paths if len(paths) <= _MAX_SINGLE_LOOKUPS else [""]:
            yield from self._client.get_paginator(listing).paginate(
                Bucket=self._bucket, Prefix=self._prefix + start
            )

    def _delete(self, objects: list[dict[str, str]]) -> None:
        for chunk in chunks(objects, _DELETES_PER_REQUEST):
            answer = self._client.delete_objects(
                Bucket=self._bucket, Delete={"Objects": chunk, "Quiet": True}
            )
            # The request succeeds even when each of its keys fails.
            for failure in answer.get("Errors", ()):
                raise ReuniteError(
                    f"{self.name}: {failure['Key']} could not be removed: {failure.get('Code')}."
                )

    @contextmanager
    def _explain_errors(self) -> Iterator[None]:
        try:
            yield
        except NoCredentialsError as error:
            raise ReuniteError(
                f"{self.name}: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
            ) from error
        except (BotoCoreError, ClientError, ValueError) as error:
            reason = " ".join(str(error).split()).rstrip(".")
            raise ReuniteError(f"{self.name}: {reason}.") from error
