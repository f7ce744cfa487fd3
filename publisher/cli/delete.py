import typer

from publisher.cli.app import Yes, app, open_registry, print_error, show


@app.command()
def delete(context: typer.Context, code_or_id: str, yes: Yes = False) -> None:
    """Erase a person and their notes for good. No import brings them back.

    Example: reunite delete 7K3M-9QXA --yes
    """
    from publisher.records import domain_of
    from publisher.records.values import storable
    from publisher.review.actions import erase_now
    from publisher.review.actions.persons import left_by_erasing
    from publisher.store import reading

    registry = open_registry(context)
    with registry.store.read() as connection:
        person = reading.require_person(connection, storable(code_or_id))
        for warning in left_by_erasing(connection, person):
            print_error(warning)
    if not yes:
        question = f"Erase {person.record.full_name!r} ({person.code}) for good?"
        typer.confirm(question, abort=True, err=True)
    erase_now(registry, person.code)
    if domain_of(person.record.person_record_id) == registry.settings.domain:
        reach = "Mirrors learn of it from the feeds."
    else:
        reach = "Its home registry and other mirrors still have it."
    show(f"Erased {person.code}. It leaves the site at the next build. {reach}")
