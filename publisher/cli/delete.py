from typing import Annotated

import typer

from publisher.cli.app import app, open_registry, show
from publisher.errors import ReuniteError


@app.command()
def delete(
    context: typer.Context,
    code_or_id: str,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
) -> None:
    """Erase a person and their notes for good. No import brings them back.

    Example: reunite delete 7K3M-9QXA --yes
    """
    from publisher.store import reading
    from publisher.store.removal import delete_persons

    store = open_registry(context).store
    with store.read() as connection:
        person = reading.find_person(connection, code_or_id)
    if person is None:
        raise ReuniteError(f"Nobody in this registry has the code or id {code_or_id!r}.")
    if not yes:
        typer.confirm(f"Erase {person.record.full_name!r} ({person.code}) for good?", abort=True, err=True)
    with store.write() as tx:
        delete_persons(tx, reading.persons_by_code(tx.connection, [person.code]))
        ours = tx.is_original(person.record.person_record_id)
    store.forget_old_pages()
    reach = "Mirrors learn of it from the feeds." if ours else "Its home registry and other mirrors still have it."
    show(f"Erased {person.code}. It leaves the site at the next build. {reach}")
