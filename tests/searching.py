"""What the tests and benchmarks of search share: queries as people type them, and the engine in a
browser.
"""

import json
import shutil
import unicodedata
from itertools import islice
from random import Random

from anyascii import anyascii

from publisher.resources import SITE
from publisher.sitegen.job import Job
from publisher.sitegen.output import Output
from publisher.sitegen.shards import Shards
from publisher.sitegen.state import open_state
from tests.records import take


def fill(registry, bundles):
    records = (record for bundle in bundles for record in (bundle.person, *bundle.notes))
    while batch := list(islice(records, 5000)):
        take(registry, *batch)


def _typo(name, random):
    at = random.randrange(len(name) - 1)
    start, one, two, end = name[:at], name[at], name[at + 1], name[at + 2 :]
    return start + random.choice((two, two + one, one + one + two, random.choice(name) + two)) + end


def _plain(name):
    return "".join(
        one
        for one in unicodedata.normalize("NFKD", name.lower())
        if not "\u0300" <= one <= "\u036f"
    )


WAYS = {
    "as stored": lambda person, _: person.full_name,
    "no accents": lambda person, _: _plain(person.full_name),
    "family name first": lambda person, _: f"{person.family_name} {person.given_name}",
    "two words": lambda person, _: (
        f"{person.given_name.split()[0]} {person.family_name.split()[0]}"
    ),
    "one typo": lambda person, random: _typo(person.full_name, random),
    "unfinished": lambda person, _: person.full_name[: max(len(person.full_name) - 2, 2)],
    "in Latin letters": lambda person, _: anyascii(person.alternate_names or person.full_name),
    "with age and town": lambda person, _: (
        f"{person.full_name} {person.age.partition('-')[0]} {person.home_city}"
    ),
    "family name alone": lambda person, _: person.family_name.split()[-1],
}


def queries(people, count, seed=0):
    """Triples of a way to write, the query and the person meant, in equal shares of `WAYS`."""
    random, ways = Random(seed), list(WAYS.items())
    for number in range(count):
        (way, write), person = ways[number % len(ways)], random.choice(people)
        yield way, write(person, random), person


def publish_search(registry, cursor=None):
    """Write only the search files, from nothing or from a cursor.

    Returns the output and the new cursor.
    """
    with open_state(registry.private_folder) as state, registry.view.snapshot() as view:
        output = Output(registry.public_folder, state)
        shards = Shards(
            Job(registry.settings, registry.folder, view, output, state, cursor is None)
        )
        if cursor is None:
            for people in view.everybody():
                shards.update(people, [])
        else:
            update = view.changes_after(cursor, 1_000_000)
            shards.update(update.persons, update.gone)
        shards.finish()
        output.finish(sweep=False)
        return output, view.head()[0]


def open_engine(page, public_folder, url):
    """Load the engine into a blank page of the site, as `find(query)`."""
    shutil.copytree(SITE / "search", public_folder / "engine", dirs_exist_ok=True)
    (public_folder / "blank.html").write_text("<!doctype html><link rel=icon href=data:,>")
    page.goto(url + "blank.html")
    page.evaluate(
        """async (url) => {
          const { search, SearchFailed } = await import(url + "engine/search.js");
          window.find = (query) =>
            search(query, url + "search/")
              .catch((error) => (error instanceof SearchFailed ? "failed" : error.stack));
        }""",
        url,
    )


def in_browser(page, asked):
    """For each query: whether it was usable, `truncated_from`, and each person's code with whether
    they are strong.
    """
    script = """async (asked) => {
      // Nothing changes meanwhile, and a thousand queries would ask for the
      // same files 15,000 times.
      const [answers, files, network] = [[], new Map(), fetch];
      window.fetch = async (url) => {
        if (!files.has(url)) files.set(url, network(url).then((response) => response.json()));
        return { ok: true, json: () => files.get(url) };
      };
      for (const query of asked) {
        const found = await find(query);
        const people = found.rows?.map((row) => [row.code, row.strong]);
        answers.push(people ? [found.usable, found.truncatedFrom, people] : found);
      }
      return JSON.stringify(answers);
    }"""
    return json.loads(page.evaluate(script, list(asked)))


def in_python(index, query):
    found = index.search(query, 100_000)
    return [
        found.usable,
        found.truncated_from,
        [[hit.person.code, hit.strong] for hit in found.hits],
    ]
