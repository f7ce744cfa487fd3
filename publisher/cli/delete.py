import typer

from publisher.cli.app import Yes, app, complain, open_registry, show
from publisher.errors import ReuniteError


@app.command()
def delete(context: typer.Context, code_or_id: str, yes: Yes = False) -> None:
    """Erase a person and their notes for good. No import brings them back.

    Example: reunite delete 7K3M-9QXA --yes
    """
    from publisher.records.values import storable
    from publisher.store import reading
    from publisher.store.removal import delete_and_bar
    from publisher.store.schema import desk

    store = open_registry(context).store
    with store.read() as connection:
        person = reading.find_person(connection, storable(code_or_id))
        if person is None:
            raise ReuniteError(f"Nobody in this registry has the code or id {code_or_id!r}.")
        same = [
            other.person.code for other in reading.cases_of(connection, [person])[0].same if not other.person.removal
        ]
    for code in same:
        complain(f"{code} is the same person, and is not erased by this.")
    if not yes:
        typer.confirm(f"Erase {person.record.full_name!r} ({person.code}) for good?", abort=True, err=True)
    with store.write() as tx:
        delete_and_bar(tx, reading.persons_by_code(tx.connection, [person.code]))
        # In the audit log, as the desk's "Erase" is. Account 0 is the command line.
        entry = {"account": 0, "time": tx.now, "kind": "action", "action": "erase", "code": person.code}
        tx.connection.execute(desk.log.insert().values(**entry, detail="", once="", undone_by=0))
        ours = tx.is_original(person.record.person_record_id)
    store.forget_old_pages()
    reach = "Mirrors learn of it from the feeds." if ours else "Its home registry and other mirrors still have it."
    show(f"Erased {person.code}. It leaves the site at the next build. {reach}")
