import re

import pytest

from tests.references import DOCS, PAGES, commands


@pytest.mark.parametrize("name", PAGES)
def test_the_references_are_current(name):
    assert (DOCS / name).read_text(encoding="utf-8") == PAGES[name](), (
        "run: python -m tests.references"
    )


def test_every_command_has_an_example_of_itself():
    lacking = [
        words
        for words, command in commands()
        if words.split()[-1] not in command.help.partition("Example:")[2]
    ]
    assert lacking == []


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    readme = DOCS.parent / "README.md"
    for page in (readme, *DOCS.glob("*.md")):
        for target, anchor in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
                assert anchor in [
                    re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings
                ], (
                    page.name,
                    anchor,
                )
    assert [
        page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme.read_text()
    ] == []
