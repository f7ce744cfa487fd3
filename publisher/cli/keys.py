from typing import TYPE_CHECKING, Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json

if TYPE_CHECKING:
    from publisher.federation.keys import Key

keys = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(
    keys,
    name="keys",
    help="Make, list and revoke partners' API keys.\n\nExample: reunite keys list",
)


@keys.command()
def add(
    context: typer.Context,
    domain: Annotated[
        str,
        typer.Argument(metavar="DOMAIN", help="The domain that starts the partner's record ids."),
    ],
    write: Annotated[
        bool, typer.Option("--write", help="It may write records of that domain.")
    ] = False,
    full: Annotated[
        bool, typer.Option("--full", help="It may read private fields, and deaths.")
    ] = False,
) -> None:
    """Make a key and print it. It cannot be shown again.

    Example: reunite keys add shelter.example.org --write
    """
    from publisher.federation.keys import add_key

    key, text = add_key(open_registry(context).store, domain, may_write=write, may_read_full=full)
    show(text)
    print_error(f"{_described(key)}\nGive it to the partner in private: it cannot be shown again.")


@keys.command("list")
def list_keys(context: typer.Context, as_json: AsJson = False) -> None:
    """Show each key's id, domain and rights.

    Example: reunite keys list
    """
    from publisher.federation.keys import all_keys

    found = all_keys(open_registry(context).store)
    if as_json:
        show_json([key._asdict() for key in found])
    else:
        show("\n".join(map(_described, found)) or "There are no keys.")


@keys.command()
def revoke(context: typer.Context, key_id: Annotated[str, typer.Argument(metavar="ID")]) -> None:
    """Stop a key from working, at once. What it wrote stays.

    Example: reunite keys revoke 3fa85f64
    """
    from publisher.federation.keys import revoke_key

    show(_described(revoke_key(open_registry(context).store, key_id)))


def _described(key: "Key") -> str:
    rights = "reads full records" if key.may_read_full else "reads the public view"
    if key.may_write:
        rights += ", writes"
    revoked = f"  REVOKED {key.revoked}" if key.revoked else ""
    return f"{key.id}  {key.domain}  {rights}  made {key.created}{revoked}"
