"""Export the overview to Prometheus. Anybody may read it, so labels are only our fixed words."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from bot.desk.overview import Overview
from bot.gateway.jobs import Health
from publisher.privacy import CONTACT_US
from publisher.records import Status
from publisher.records.times import to_datetime
from publisher.store.schema.desk import NOT_PUBLISHED

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


def exposition(overview: Overview, jobs: Sequence[Health], *, publish_deaths: bool) -> bytes:
    return generate_latest(_OverviewCollector(overview, jobs, publish_deaths))


@dataclass
class _OverviewCollector(Collector):
    overview: Overview
    jobs: Sequence[Health]
    publish_deaths: bool

    def collect(self) -> Iterator[Metric]:
        current, outbox = self.overview, self.overview.outbox
        # Unless deaths are published, they are counted under "contact us", as the site shows them.
        labels = {"": "none"}
        if not self.publish_deaths:
            labels[Status.BELIEVED_DEAD.value] = CONTACT_US
        statuses = ("", *map(str, Status), NOT_PUBLISHED)
        people = {labels.get(status, status): current.people.get(status, 0) for status in statuses}
        levels = Counter(finding.level for finding in current.partners)
        yield _gauge("people", "People by status.", "status", people)
        yield _gauge("queue_items", "What waits for a reviewer.", "queue", current.queues)
        yield _gauge("outbox_waiting", "Messages waiting to be sent.", "channel", outbox.waiting)
        yield _gauge("outbox_today", "Messages since midnight UTC.", "outcome", outbox.today)
        feeds = {level: levels[level] for level in ("ok", "warning", "problem")}
        yield _gauge("partner_feeds", "Partners' feeds by health.", "level", feeds)
        stuck = {job.name: job.stuck for job in self.jobs}
        yield _gauge("job_stuck", "1 if a background job is stuck.", "name", stuck)
        succeeded = {job.name: job.succeeded for job in self.jobs}
        yield _gauge(
            "job_success_timestamp_seconds", "When a job last ran well.", "name", succeeded
        )
        failures = {job.name: job.failures for job in self.jobs}
        yield _counter("job_failures", "Failed runs.", "name", failures)
        yield _counter("reports", "Reports received.", "way", current.reports)
        last = current.deployed
        deployed = to_datetime(last.time).timestamp() if last and last.time else 0
        for name, description, value in (
            ("unsorted_changes", "Changes that the queues do not reflect yet.", current.unsorted),
            ("outbox_held", "Messages waiting for a WhatsApp user to write again.", outbox.held),
            ("sms_segments_today", "SMS segments paid for since midnight UTC.", outbox.segments),
            (
                "last_publish_timestamp_seconds",
                "When a build last had something to do.",
                current.published,
            ),
            ("last_deploy_timestamp_seconds", "When a deploy last succeeded.", deployed),
        ):
            yield GaugeMetricFamily(f"reunite_{name}", description, value)


def _gauge(name: str, description: str, label: str, values: Mapping[str, float]) -> Metric:
    return _filled(GaugeMetricFamily(f"reunite_{name}", description, labels=[label]), values)


def _counter(name: str, description: str, label: str, values: Mapping[str, float]) -> Metric:
    return _filled(CounterMetricFamily(f"reunite_{name}", description, labels=[label]), values)


def _filled(family: GaugeMetricFamily | CounterMetricFamily, values: Mapping[str, float]) -> Metric:
    for label, value in values.items():
        family.add_metric([label], value)
    return family
