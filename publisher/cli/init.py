from pathlib import Path
from typing import Annotated

import typer

from publisher.cli.app import app, show
from publisher.errors import ReuniteError

Text = str | None


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    domain: Annotated[
        str, typer.Option(help="A domain that you control. It starts every record id.")
    ],
    title: Annotated[Text, typer.Option(help="The registry's name.")] = None,
    base_url: Annotated[Text, typer.Option(help="Where the site will be served.")] = None,
    gateway_url: Annotated[
        Text, typer.Option(help="Where `reunite serve` will be reached.")
    ] = None,
    language: Annotated[
        Text, typer.Option(help="Language codes with commas; the first is the default.")
    ] = None,
    timezone: Annotated[Text, typer.Option(help="Such as America/Caracas.")] = None,
    country: Annotated[Text, typer.Option(help="Two letters, such as VE.")] = None,
) -> None:
    """Make a new registry in a folder.

    Example: reunite init flood --domain find.example.org --title "River flood"
    """
    from publisher.languages import languages
    from publisher.registry import SETTINGS_FILE, create_registry
    from publisher.settings.file import check_settings

    chosen = None if language is None else language.lower().replace(",", " ").split()
    if unknown := set(chosen or ()) - set(languages()):
        raise typer.BadParameter(
            f"there is no catalogue for {min(unknown)!r}. Choose from {', '.join(languages())}."
        )
    given = {
        "domain": domain,
        "title": title,
        "base_url": base_url,
        "gateway_url": gateway_url,
        "languages": chosen,
        "timezone": timezone,
        "country": country,
    }
    try:
        settings = check_settings(
            {name: value for name, value in given.items() if value is not None}
        )
    except ReuniteError as error:
        raise typer.BadParameter(str(error)) from error
    create_registry(folder, settings).close()
    show(
        "Made a registry. Put your contact, SMS number and Telegram bot in "
        f"{folder / SETTINGS_FILE}."
    )
    show(f"Then start it with: reunite -C {folder} serve")
