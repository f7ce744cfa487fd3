import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json

if TYPE_CHECKING:
    from publisher.index import Hit, Results


@app.command()
def search(
    context: typer.Context,
    query: Annotated[
        list[str],
        typer.Argument(
            help=(
                'A name, perhaps with an age or a town, or a code. "-" reads one a line from stdin.'
            )
        ),
    ],
    limit: Annotated[int, typer.Option(min=1, help="The most people to show.")] = 10,
    as_json: AsJson = False,
) -> None:
    """Find people by name, however it was written.

    Example: reunite search "maria garcia 34 valencia"
    """
    from publisher.index import SearchIndex
    from publisher.store.removal import expire

    registry = open_registry(context)
    expire(registry.store)
    index = SearchIndex(registry)
    context.call_on_close(index.close)
    piped = query == ["-"]
    for line in sys.stdin if piped else [" ".join(query)]:
        # Bytes that are not text arrive from the shell as surrogates, which cannot be printed.
        asked = line.rstrip("\r\n").removeprefix("\ufeff").encode(errors="replace").decode()
        results = index.search(asked, limit)
        if as_json:
            show_json(_as_json(asked, results))
        elif piped:
            show(" | ".join(map(_described, results.hits)) or _advice(results))
        else:
            _show(results)


def _as_json(query: str, results: "Results") -> dict[str, object]:
    from publisher.privacy.search_result import search_result

    people = [asdict(search_result(hit.person, strong=hit.strong)) for hit in results.hits]
    return {"query": query, "results": people}


def _show(results: "Results") -> None:
    for hit in results.hits:
        show(_described(hit))
    if advice := _advice(results):
        print_error(advice)


def _described(hit: "Hit") -> str:
    person = hit.person
    status = person.status.replace("_", " ") or "no news"
    date = (person.status_date or person.source_date)[:10]
    source = person.source + (" (unverified)" if person.unverified else "")
    facts = (person.name, person.age, person.home_town, status, date, source)
    label = "" if hit.strong else "Similar name: "
    line = f"{person.code}  {label}{', '.join(filter(None, facts))}"
    return " ".join(line.splitlines())


def _advice(results: "Results") -> str:
    if not results.usable:
        return "Type more of the name: at least two letters, or a code."
    if results.truncated_from:
        return (
            f"{results.truncated_from:,} people have that name and only some are listed. "
            "Add another of their names."
        )
    if not results.hits:
        return (
            "Nobody found. That is not bad news: the list is incomplete. "
            "Try one name alone, or again later."
        )
    if results.strong > len(results.hits):
        return f"{results.strong:,} people have that name. Add an age or a town."
    more = results.strong + results.similar - len(results.hits)
    return f"{more:,} more have similar names. Use --limit to see them." if more else ""
