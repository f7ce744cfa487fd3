"""The address of each person on the site.

These addresses are printed on posters and sent in texts, so they never change.

A file for each person would exceed a free host's 20,000 files within days, so people share 8,192
pages, chosen by the first 13 bits of their code.
"""

from publisher.records.codes import ALPHABET

_GROUP_SIZE = 4  # how many consecutive values of a code's third symbol share a page


def page_of(code: str) -> str:
    """Return the name of the page that holds `code`.

    The name is in lower case because some hosts ignore the case of file names.
    """
    group_start = ALPHABET.index(code[2]) // _GROUP_SIZE * _GROUP_SIZE
    return (code[:2] + ALPHABET[group_start]).lower()


def codes_on(page: str) -> tuple[str, str]:
    """Return the lowest and highest code that `page` can hold."""
    first_prefix = page.upper()
    last_prefix = first_prefix[:2] + ALPHABET[ALPHABET.index(first_prefix[2]) + _GROUP_SIZE - 1]
    return first_prefix + "0-0000", last_prefix + "Z-ZZZZ"


def page_path(page: str) -> str:
    return f"p/{page}.html"


def person_path(code: str) -> str:
    """Return a person's address, relative to the root of the site."""
    return f"{page_path(page_of(code))}#{code}"
