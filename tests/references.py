"""The two pages of docs/ that are made from the code. After a change: python -m tests.references"""

import inspect
import json
from enum import EnumType
from pathlib import Path

from typer.main import get_command

from publisher.cli import app, load_commands
from publisher.settings import Settings
from publisher.settings.file import table_of

DOCS = Path(__file__).parents[1] / "docs"
MADE = "<!-- Made from the code by `python -m tests.references`. -->"


def commands():
    """Every command that does something, with the words that call it."""
    load_commands()

    def walk(words, command):
        if not hasattr(command, "commands") or command.invoke_without_command:
            yield words, command
        for name, inner in sorted(getattr(command, "commands", {}).items()):
            yield from walk(f"{words} {name}", inner)

    return list(walk("reunite", get_command(app)))


def commands_page():
    lines = [
        f"# Commands\n\n{MADE}\n",
        "`reunite -C DIR ...` names the registry; the default is the current folder."
        " Results go to stdout, and",
        "progress and warnings to stderr. The exit status is 0 on success, 1 on failure or"
        " when any record was",
        "rejected, and 2 on wrong usage. Every command but `restore` works while `serve` runs.",
    ]
    for words, command in commands():
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        usage = " ".join([words, *((one.metavar or one.name).upper() for one in arguments)])
        summary, _, example = inspect.cleandoc(command.help).partition("Example:")
        lines += [f"\n## {usage}\n", " ".join(summary.split()), f"\n    {example.strip()}"]
        if options := [one for one in command.params if one not in arguments]:
            lines.append("\n| Option | Meaning |\n|---|---|")
            lines += [
                f"| `{' / '.join(one.opts + one.secondary_opts)}` | {_meaning(one)} |"
                for one in options
            ]
    return "\n".join(lines) + "\n"


def _meaning(option):
    kind = option.type_descriptor.annotation
    choices = (
        ", ".join(f"`{choice.value}`" for choice in kind) if isinstance(kind, EnumType) else ""
    )
    default = getattr(option.default, "value", option.default)
    said = (
        option.help,
        choices and f"One of {choices}.",
        default and default is not True and f"Default: `{default}`.",
    )
    return " ".join(filter(None, said)).replace("|", "\\|")


def settings_page():
    lines = [
        f"# Settings\n\n{MADE}\n",
        "They are in the registry's `reunite.toml`. A running `serve` takes up a change"
        " within seconds, and keeps the",
        "earlier settings while the file has an error. Secrets are [in the"
        " environment](operating.md#the-environment).",
    ]

    def section(title, kind, prefix):
        tables = {
            name: table for name, field in kind.model_fields.items() if (table := table_of(field))
        }
        lines.append(f"\n## {title}\n\n| Setting | Default | Meaning |\n|---|---|---|")
        for name, field in kind.model_fields.items():
            if name not in tables:
                default = "required" if field.is_required() else f"`{json.dumps(field.default)}`"
                lines.append(f"| `{name}` | {default} | {field.description} |")
        for name, table in tables.items():
            header = (
                f"[{prefix}{name}]"
                if kind.model_fields[name].annotation is table
                else f"[[{prefix}{name}]]"
            )
            section(f"`{header}`", table, f"{prefix}{name}.")

    section("At the top", Settings, "")
    return "\n".join(lines) + "\n"


PAGES = {"commands.md": commands_page, "settings.md": settings_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (DOCS / name).write_text(page(), encoding="utf-8")
