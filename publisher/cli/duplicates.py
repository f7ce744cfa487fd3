import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json


@app.command()
def duplicates(context: typer.Context, as_json: AsJson = False) -> None:
    """List records that may be one person, reunions first. Nothing is merged.

    Example: reunite duplicates --json
    """
    from publisher.matching import catch_up, suggestions
    from publisher.store import reading, rows

    registry = open_registry(context)
    catch_up(registry)
    pairs = suggestions(registry)
    if as_json:
        for pair in pairs:
            show_json({"a": pair.a, "b": pair.b, "score": pair.score, "reasons": pair.reasons})
        return
    for chunk in rows.chunks(pairs):
        with registry.store.read() as connection:
            ids = {person_id for pair in chunk for person_id in (pair.a, pair.b)}
            people = reading.persons_by_id(connection, ids)
        for pair in chunk:
            both = (people[person_id] for person_id in (pair.a, pair.b))
            names = "  and  ".join(
                f"{person.code} {' '.join(person.record.full_name.split())}" for person in both
            )
            show(f"{pair.score:.2f}  {names}: {', '.join(pair.reasons)}")
    advice = " Decide on them with `reunite review`." if pairs else ""
    print_error(f"Pairs to look at: {len(pairs):,}.{advice}")
