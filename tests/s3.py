"""moto's S3 server on the loopback address, with a new bucket for each test."""

import gzip
import json
import logging
import secrets

import boto3
import pytest
from moto.server import ThreadedMotoServer


@pytest.fixture(scope="session")
def s3_server():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def s3(s3_server, monkeypatch, tmp_path):
    """With these, boto3 never looks for a real account, a real host or a metadata address."""
    for name, value in {
        "AWS_ACCESS_KEY_ID": "invented",
        "AWS_SECRET_ACCESS_KEY": "invented",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_ENDPOINT_URL": s3_server,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": str(tmp_path / "no-config"),
        "AWS_SHARED_CREDENTIALS_FILE": str(tmp_path / "no-credentials"),
        "BOTO_CONFIG": str(tmp_path / "no-boto"),
        "AWS_MAX_ATTEMPTS": "1",
        "NO_PROXY": "127.0.0.1",
        "no_proxy": "127.0.0.1",
    }.items():
        monkeypatch.setenv(name, value)
    return StandIn(s3_server)


class StandIn:
    def __init__(self, endpoint):
        self.client = boto3.Session().client("s3", endpoint_url=endpoint)
        self.bucket = f"site-{secrets.token_hex(4)}"
        self.client.create_bucket(Bucket=self.bucket)
        anybody_reads = {"Effect": "Allow", "Principal": "*", "Action": "s3:*"}
        policy = {"Statement": [anybody_reads | {"Resource": f"arn:aws:s3:::{self.bucket}/*"}]}
        self.client.put_bucket_policy(Bucket=self.bucket, Policy=json.dumps(policy))
        self.url = f"{endpoint}/{self.bucket}/find/"
        self.toml = f'[deploy]\ntarget = "s3://{self.bucket}/find"\nendpoint = "{endpoint}"\n'

    def keep_versions(self):
        self.client.put_bucket_versioning(
            Bucket=self.bucket, VersioningConfiguration={"Status": "Enabled"}
        )

    def keys(self):
        pages = self.client.get_paginator("list_objects_v2").paginate(Bucket=self.bucket)
        return {entry["Key"] for page in pages for entry in page.get("Contents", ())}

    def read(self, key, **version):
        found = self.client.get_object(Bucket=self.bucket, Key=key, **version)
        content = found["Body"].read()
        return gzip.decompress(content) if found.get("ContentEncoding") == "gzip" else content

    def every_version(self):
        for page in self.client.get_paginator("list_object_versions").paginate(Bucket=self.bucket):
            for entry in page.get("Versions", ()):
                yield entry["Key"], self.read(entry["Key"], VersionId=entry["VersionId"])
