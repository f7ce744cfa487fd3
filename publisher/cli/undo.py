from typing import Annotated

import typer

from publisher.cli.app import app, open_registry, print_error, show

_LISTED = 20


@app.command()
def undo(
    context: typer.Context,
    number: Annotated[
        int | None, typer.Argument(metavar="[IMPORT]", help="Without it, list the imports.")
    ] = None,
) -> None:
    """Take an import back: withdraw what it added, and restore what it changed.

    Example: reunite undo 3
    """
    from publisher.importing.undoing import undo_import
    from publisher.store.imports import all_imports

    store = open_registry(context).store
    if number is None:
        with store.read() as connection:
            found = [one for one in all_imports(connection) if one.summary or not one.finished]
        for known in found[-_LISTED:]:
            state = ""
            if known.undone:
                state = " (undone)"
            elif not known.finished:
                state = " (not finished)"
            show(f"{known.number:>4}  {known.date}  {known.files}  {known.summary}{state}")
        print_error(
            "Nothing was undone. Name the import: reunite undo NUMBER"
            if found
            else "There are no imports."
        )
        return
    undone = undo_import(store, number)
    show(f"Persons: {undone.persons_withdrawn:,} withdrawn, {undone.persons_restored:,} restored")
    show(f"Notes: {undone.notes_withdrawn:,} withdrawn, {undone.notes_restored:,} restored")
    for code, name in undone.kept:
        print_error(
            f"{code} {name} stays, as others have written notes on them. To erase: "
            f"reunite delete {code}"
        )
    if undone.overtaken:
        print_error(
            f"{undone.overtaken:,} records stay as a later import left them. "
            "Undo that one too if it is wrong."
        )
    if undone.clones:
        print_error(
            f"{undone.clones:,} records belong to other registries: "
            "mirrors that took them from here keep them."
        )
    print_error("The site and the feeds follow at the next build.")
