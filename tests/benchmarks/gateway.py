"""One `reunite serve` on a registry that `scale` has left: how soon a note is published, and
replies under load.

python -m tests.benchmarks.gateway REGISTRY [--load] [--rate 100] [--seconds 30]

Messages are signed Twilio requests, sent on a fixed schedule whether or not earlier ones have been
answered. A reply's time counts from when its message was due. The load adds records to the
registry.
"""

import argparse
import asyncio
import random
import secrets
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import psutil

from publisher import matching
from publisher.addresses import page_of, page_path
from publisher.index import SearchIndex
from publisher.registry import Registry
from publisher.review import sorting
from publisher.sample import invent
from publisher.sitegen import build
from tests.benchmarks.scale import BIN, megabytes, row
from tests.bot.standins import Twilio
from tests.bot.wired import eventually, running

MIX = {
    "FIND {name}": 50,
    "{code}": 10,
    "SAFE {new}, Central School": 10,
    "MISSING {new}, 34, Valencia": 10,
}
MIX |= {"NOTE {code} Seen near the market this morning": 15, "FOUND {code} At Central School": 5}
OUTCOMES = {"not saved": b"NOT saved", "no search": b"cannot tell yet", "answered": b"<Message>"}

dice = random.Random(1)
numbers = count(time.time_ns() // 1000 % 10**10)  # new senders and message ids for each run


def settle(folder, *, indexes):
    """Let what follows the log catch up, and pick adults to ask about.

    Without `indexes`, `serve` makes those.
    """
    with closing(Registry(folder)) as registry, closing(SearchIndex(registry)) as index:
        build(registry)
        if indexes:
            index.catch_up()
            sorting.catch_up(registry)
            matching.catch_up(registry)
        with registry.view.snapshot() as view:
            people = [one for one in next(view.everybody(10_000)) if not one.protected]
        return people, [
            bundle.person.full_name.partition("\n")[0]
            for bundle in invent(5000, 99, registry.store.now())
        ]


def form_of(twilio, text):
    number = next(numbers)
    return twilio.text(f"+1{number:010}", text, MessageSid=f"SM{number:032x}")


def one_note(server, folder, people):
    public, times, files = folder / "public", [], []
    for person in dice.sample(people, 11):
        before = {path: path.stat().st_mtime_ns for path in public.rglob("*") if path.is_file()}
        words = "Brought a blanket marked " + "".join(secrets.choice("bcdfghklm") for _ in range(9))
        assert person.code in server.deliver(form_of(server.twilio, f"FOUND {person.code} {words}"))
        start = time.perf_counter()
        for path in (page_path(page_of(person.code)), "feeds/notes.xml"):
            eventually(
                lambda path=path, words=words: words.encode() in (public / path).read_bytes()
            )
        eventually(lambda: not (folder / "private/building").exists())
        times.append(time.perf_counter() - start)
        files.append(
            sum(
                before.get(path) != path.stat().st_mtime_ns
                for path in public.rglob("*")
                if path.is_file()
            )
        )
    row(
        "one note, from its reply to the end of its build",
        f"median {statistics.median(times):.1f} s, most {max(times):.1f} s",
    )
    row("files rewritten for one note", f"median {statistics.median(files):.0f}, most {max(files)}")


async def post(server, request, due):
    """The outcome and its delay.

    By a bare socket, as an HTTP library would take a good part of one core.
    """
    await asyncio.sleep(due - time.perf_counter())
    response = b""
    with suppress(OSError):
        reader, writer = await asyncio.open_connection("127.0.0.1", urlsplit(server.url).port)
        writer.write(request)
        response = await reader.read()
        writer.close()
    for outcome, sign in OUTCOMES.items():
        if sign in response:
            return outcome, time.perf_counter() - due
    return response[9:12].decode() or "dropped", time.perf_counter() - due


def signed(server, text):
    form = form_of(server.twilio, text)
    body = urlencode(form)
    headers = server.twilio.signature(f"{server.url}/twilio", form) | {
        "Host": urlsplit(server.url).netloc,
        "Connection": "close",
        "Content-Type": "application/x-www-form-urlencoded",
        "Content-Length": len(body),
    }
    return "\r\n".join(
        ["POST /twilio HTTP/1.1", *(f"{k}: {v}" for k, v in headers.items()), "", body]
    ).encode()


def load(title, server, people, names, rate, seconds):
    kinds = dice.choices(list(MIX), list(MIX.values()), k=int(rate * seconds))
    chosen = [(kind, dice.choice(people), dice.choice(names)) for kind in kinds]
    requests = [
        signed(server, kind.format(name=one.name, code=one.code, new=new))
        for kind, one, new in chosen
    ]

    async def send_all():
        start = time.perf_counter() + 0.5
        return await asyncio.gather(
            *(post(server, one, start + at / rate) for at, one in enumerate(requests))
        )

    results = asyncio.run(send_all())
    delays = sorted(1000 * delay for outcome, delay in results if outcome == "answered")
    others = Counter(outcome for outcome, _ in results if outcome != "answered")
    figure = (
        f"p50 {delays[len(delays) // 2]:.0f}, p99 {delays[len(delays) * 99 // 100]:.0f}, most"
        f" {delays[-1]:.0f} ms"
    )
    row(
        f"{rate} messages a second, {title}",
        figure + "".join(f"; {n:,} × {what}" for what, n in others.items()),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("registry", type=Path)
    parser.add_argument("--load", action="store_true")
    parser.add_argument("--rate", type=int, default=100)
    parser.add_argument("--seconds", type=int, default=30)
    arguments = parser.parse_args()
    folder, rate, seconds = arguments.registry, arguments.rate, arguments.seconds
    settings = folder / "reunite.toml"
    settings.write_text(
        settings.read_text().replace("# daily_segments = 20000", "daily_segments = 10000000")
    )
    people, names = settle(folder, indexes=arguments.load)
    command = ["-C", folder, "serve", "--port", 0]
    with (
        closing(Twilio()) as twilio,
        tempfile.TemporaryDirectory() as scratch,
        running(command, Path(scratch, "log"), twilio.environment, twilio) as server,
    ):
        time.sleep(30)  # for its processes to start, and its warm-up
        one_note(server, folder, people)
        if not arguments.load:
            return
        for each in (3 * rate // 4, rate):
            load("publishing each change", server, people, names, each, seconds)
        (folder / "templates").mkdir(exist_ok=True)
        (folder / "templates/edited").touch()  # which starts a full build
        for each in (3 * rate // 4, rate):
            load("during a full build", server, people, names, each, seconds)
        row(
            "memory of all the gateway's processes",
            f"{megabytes(psutil.Process(server.process.pid)):,.0f} MB",
        )
        load("past capacity", server, people, names, 6 * rate, 5)
        load("just after", server, people, names, rate // 2, 10)
        with Path(scratch, "more.xml").open("wb") as file:
            subprocess.run(
                [BIN / "reunite", "sample", "--persons", "100000", "--seed", "7"],
                stdout=file,
                check=True,
            )
        command = [BIN / "reunite", "-C", folder, "import", file.name]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            load("importing 100,000 people", server, people, names, rate // 5, seconds)


if __name__ == "__main__":
    main()
