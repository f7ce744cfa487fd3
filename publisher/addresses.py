"""Where a person is on the site. These addresses are printed on posters and sent in texts: they never change.

A file for each person would pass a free host's 20,000 files within days, so people share 8,192 pages,
chosen by the first 13 bits of their code.
"""

from publisher.records.codes import ALPHABET

_GROUP = 4  # third symbols that share a page


def page_of(code: str) -> str:
    """The name of the page that holds `code`. It is in lower case because some hosts fold file names."""
    return (code[:2] + ALPHABET[ALPHABET.index(code[2]) // _GROUP * _GROUP]).lower()


def codes_on(page: str) -> tuple[str, str]:
    """The lowest and highest code that `page` can hold."""
    first = page.upper()
    return first + "0-0000", first[:2] + ALPHABET[ALPHABET.index(first[2]) + _GROUP - 1] + "Z-ZZZZ"


def page_path(page: str) -> str:
    return f"p/{page}.html"


def person_path(code: str) -> str:
    """Relative to the root of the site."""
    return f"{page_path(page_of(code))}#{code}"
