"""`reunite review`: the desk on the command line.

Each command imports the heavy parts only when run. Every decision takes --yes, even one that asks
nothing, so that adding a question to it would break no script.
"""

import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Context

from publisher.cli.app import AsJson, Yes, open_registry, print_error, show
from publisher.errors import ReuniteError

if TYPE_CHECKING:
    from bot.desk.terminal import Terminal

review = typer.Typer(rich_markup_mode=None)

Code = Annotated[str, typer.Argument(metavar="CODE", help="A person's code or record id.")]
Other = Annotated[str, typer.Argument(metavar="OTHER_CODE")]
NoteId = Annotated[str, typer.Argument(metavar="NOTE_ID")]
Limit = Annotated[int, typer.Option(min=1, max=10_000, help="How many to list.")]


def register(app: typer.Typer) -> None:
    app.add_typer(review, name="review")


def _desk(context: Context) -> "Terminal":
    from bot.desk.terminal import Terminal

    return Terminal(open_registry(context))


@review.callback(invoke_without_command=True)
def overview(context: Context, as_json: AsJson = False) -> None:
    """See what waits for a reviewer, and decide it. Every decision can be undone.

    Example: reunite review queue deaths
    """
    if context.invoked_subcommand is None:
        _desk(context).overview(as_json)
    elif as_json:
        raise typer.BadParameter(f"put it after {context.invoked_subcommand}.", param_hint="--json")


@review.command()
def invite(context: Context, name: str) -> None:
    """Print a one-time link to the web desk. A new name gets an account.

    Example: reunite review invite "Night shift 1"
    """
    from bot.desk import accounts

    registry = open_registry(context)
    show(accounts.invite(registry, name))
    print_error(
        "Send it to them alone. "
        "It works once, within a day, and replaces any earlier link of theirs."
    )
    if not registry.settings.gateway_url:
        print_error(
            "gateway_url is not set in reunite.toml, so this link works only on this computer."
        )


@review.command()
def revoke(context: Context, name: str) -> None:
    """Sign a volunteer out everywhere, and close their account.

    Example: reunite review revoke "Night shift 1"
    """
    from bot.desk import accounts

    accounts.revoke(open_registry(context).store, name)
    show(f"Revoked {name}.")


@review.command("accounts")
def list_accounts(context: Context) -> None:
    """List the volunteers' accounts.

    Example: reunite review accounts
    """
    from bot.desk import accounts

    with open_registry(context).store.read() as connection:
        for account in accounts.all_accounts(connection):
            state = f"revoked {account.revoked}" if account.revoked else f"since {account.created}"
            show(f"{account.id}\t{account.name}\t{state}")


@review.command()
def queue(context: Context, name: str, limit: Limit = 20, as_json: AsJson = False) -> None:
    """List a queue: deaths, requests, doubts, minors, spam, conflicts, duplicates, or expiring
    (within two weeks).

    Example: reunite review queue deaths
    """
    _desk(context).queue(name, limit, as_json)


@review.command()
def search(context: Context, query: str, limit: Limit = 20) -> None:
    """Search everybody, also those who are not published.

    Example: reunite review search "Ana Perez"
    """
    _desk(context).search(query, limit)


@review.command("show")
def show_record(context: Context, person: Code) -> None:
    """Print a full record, with its private fields and all its notes.

    Example: reunite review show 7K3M-9QXA
    """
    _desk(context).record(person)


@review.command()
def log(
    context: Context,
    person: Annotated[str, typer.Argument(metavar="[CODE]")] = "",
    views: Annotated[bool, typer.Option("--views", help="List views and sign-ins too.")] = False,
    limit: Annotated[int, typer.Option(min=1, max=10**7, help="How many to list.")] = 50,
    as_json: AsJson = False,
) -> None:
    """Print the audit log, the latest first.

    Example: reunite review log 7K3M-9QXA --views
    """
    _desk(context).log(person, views, limit, as_json)


@review.command()
def approve(
    context: Context,
    note: NoteId,
    status: Annotated[
        str | None, typer.Option(help='The right status if it was misread, or "" for none.')
    ] = None,
    yes: Yes = False,
) -> None:
    """Publish a held note. For a death it first says what the public and followers will see.

    Example: reunite review approve find.example.org/note.5f0c
    """
    correction = {} if status is None else {"status": status}
    _desk(context).act("approve", yes, note=note, **correction)


@review.command()
def reject(
    context: Context,
    note: NoteId,
    reverse: Annotated[bool, typer.Option("--reverse", help="Take back its rejection.")] = False,
    yes: Yes = False,
) -> None:
    """Keep a note from the public, and recall it from mirrors if it is ours.

    Example: reunite review reject find.example.org/note.5f0c
    """
    _desk(context).act("restore" if reverse else "reject", yes, note=note)


@review.command()
def verify(
    context: Context,
    target: Annotated[str, typer.Argument(metavar="CODE_OR_NOTE_ID")],
    yes: Yes = False,
) -> None:
    """Take the "unverified" mark off a record or a note.

    Example: reunite review verify 7K3M-9QXA
    """
    _desk(context).act("verify", yes, target=target)


@review.command()
def release(
    context: Context,
    person: Code,
    reverse: Annotated[bool, typer.Option("--reverse", help="Make them private again.")] = False,
    yes: Yes = False,
) -> None:
    """Publish a minor's photo, whereabouts and notes.

    Example: reunite review release 7K3M-9QXA
    """
    _desk(context).act("protect" if reverse else "release", yes, person=person)


@review.command()
def clear(
    context: Context,
    person: Code,
    doubt: Annotated[str, typer.Argument(help="death, found, status, child, illness or money.")],
    yes: Yes = False,
) -> None:
    """Say that a doubt about a record is groundless, and publish what was withheld for it.

    Example: reunite review clear 7K3M-9QXA illness
    """
    _desk(context).act("clear", yes, person=person, doubt=doubt)


@review.command()
def hide(
    context: Context,
    person: Code,
    reverse: Annotated[bool, typer.Option("--reverse", help="Publish the record again.")] = False,
    yes: Yes = False,
) -> None:
    """Set do-not-publish, and recall the record from mirrors if it is ours. No import clears it.

    Example: reunite review hide 7K3M-9QXA
    """
    _desk(context).act("unhide" if reverse else "hide", yes, person=person)


@review.command()
def dismiss(
    context: Context,
    queue: str,
    item: Annotated[
        str, typer.Argument(metavar="CODE_OR_REQUEST", help="For requests, the request's number.")
    ],
    yes: Yes = False,
) -> None:
    """Take a record out of a queue unchanged, until something new arrives; or close a request.

    Example: reunite review dismiss minors 7K3M-9QXA
    """
    if queue == "requests":
        _desk(context).act("close", yes, request=item)
    else:
        _desk(context).act("dismiss", yes, queue=queue, person=item)


@review.command()
def correct(
    context: Context,
    person: Code,
    changes: Annotated[list[str], typer.Argument(metavar="FIELD=VALUE...")],
    yes: Yes = False,
) -> None:
    """Change PFIF fields of an original.

    Example: reunite review correct 7K3M-9QXA age=34 "home_city=La Guaira"
    """
    from publisher.review.actions import CORRECTABLE

    parts = [change.partition("=") for change in changes]
    for field, equals, _ in parts:
        if not equals or field not in CORRECTABLE:
            raise typer.BadParameter(
                f"{field!r} is not FIELD=VALUE with one of: {', '.join(CORRECTABLE)}."
            )
    _desk(context).act("correct", yes, person=person, **{field: value for field, _, value in parts})


@review.command()
def extend(
    context: Context,
    person: Code,
    days: Annotated[str, typer.Option(metavar="N", help="From now. Default: expiry_days.")] = "",
    yes: Yes = False,
) -> None:
    """Keep an original for longer.

    Example: reunite review extend 7K3M-9QXA --days 365
    """
    _desk(context).act("extend", yes, person=person, days=days)


@review.command()
def note(
    context: Context,
    person: Code,
    text: Annotated[str, typer.Argument()] = "",
    status: Annotated[str, typer.Option(help="A PFIF status.")] = "",
    location: Annotated[str, typer.Option(help="Where they are.")] = "",
    yes: Yes = False,
) -> None:
    """Add verified news, in the registry's name.

    Example: reunite review note 7K3M-9QXA "Confirmed by phone" --status believed_alive
    """
    _desk(context).act("note", yes, person=person, text=text, status=status, location=location)


@review.command()
def link(
    context: Context,
    person: Code,
    other: Other,
    still_missing: Annotated[
        bool, typer.Option("--still-missing", help="They went missing after being found.")
    ] = False,
    yes: Yes = False,
) -> None:
    """Confirm that two records are one person. The followers of both are told.

    Example: reunite review link 7K3M-9QXA 4TD8-W2HC
    """
    flag = "yes" if still_missing else ""
    _desk(context).act("link", yes, person=person, other=other, still_missing=flag)


@review.command()
def separate(context: Context, person: Code, other: Other, yes: Yes = False) -> None:
    """Say that two records are two people. The pair is not suggested again.

    Example: reunite review separate 7K3M-9QXA 4TD8-W2HC
    """
    _desk(context).act("separate", yes, person=person, other=other)


@review.command()
def block(
    context: Context,
    target: Annotated[
        str,
        typer.Argument(metavar="WHAT", help="A code, note id or request number that they sent."),
    ],
    reverse: Annotated[
        bool,
        typer.Option("--reverse", help="Hear them again. Only an undo brings back what they sent."),
    ] = False,
    yes: Yes = False,
) -> None:
    """Ignore a sender, and withdraw all that they sent.

    Example: reunite review block find.example.org/note.5f0c
    """
    _desk(context).act("unblock" if reverse else "block", yes, target=target)


@review.command()
def undo(
    context: Context, entry: Annotated[str, typer.Argument(metavar="NUMBER")], yes: Yes = False
) -> None:
    """Undo an entry of the audit log.

    Example: reunite review undo 42
    """
    _desk(context).act("undo", yes, entry=entry)


@review.command()
def door(context: Context, place: str) -> None:
    """List people at a shelter, one line of stdin each, and say who is being looked for.

    Example: echo "Ana Perez, 34, F, Valencia" | reunite review door "Central School"
    """
    if sys.stdin.isatty():
        print_error(
            "Name, age, F or M, home town. "
            'End with ", private" if they may not be listed. Ctrl-D ends.'
        )
    if refused := _desk(context).door(place, sys.stdin):
        raise ReuniteError(f"Lines not saved: {refused}.")
