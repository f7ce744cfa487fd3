"""From a hospital's files, through the installed command, to what a family sees in Chromium."""

from playwright.sync_api import expect

from tests.list_files import as_docx, as_pdf
from tests.lists import as_xlsx

FILES = {
    "wards.docx": lambda: as_docx(
        [
            "# Hospital Sur",
            "- Nilda Marcano, 33",
            "- Elio Barrios, 29, Fractura de pelvis",
            "- Celso Urbina, 47, falleció",
        ]
    ),
    "tents.pdf": lambda: as_pdf(
        [
            [
                ["Name", "Age", "Remarks"],
                ["Imogen Pell", 41, "asthma"],
                ["Harlan Voss", 58, "Dead on arrival"],
            ]
        ],
        "none",
    ),
    "book.xlsx": lambda: as_xlsx(
        {
            "Plantão": [
                ["Nome", "Idade", "Situação", "Obs"],
                ["Odair Fontoura", 53, "internado", ""],
                ["Clarice Wendt", 74, "internada", "Foi a óbito"],
                ["Eronita Zanella", 88, "internada", "óbito?"],
            ]
        }
    ),
}
LIVING = ["Nilda Marcano", "Elio Barrios", "Imogen Pell", "Odair Fontoura"]
OTHERS = ["Celso Urbina", "Harlan Voss", "Clarice Wendt", "Eronita Zanella"]


def test_the_living_are_shown_as_alive_and_nobody_else(
    reunite, registry, tmp_path, static_host, phone
):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content())
    reunite(
        "-C", registry.folder, "import", *(tmp_path / name for name in FILES), "--status", "alive"
    )
    reunite("-C", registry.folder, "build")
    tab, url = phone(), static_host(registry.public_folder)
    alive = []
    for name in LIVING + OTHERS:
        tab.goto(f"{url}index.html#q={name}")
        tab.get_by_role("link", name=name).first.click()
        expect(tab.get_by_role("heading", name=name)).to_be_visible()
        text = tab.locator("main").inner_text().lower()
        alive += [name] * ("alive" in text)
        assert not any(
            word in text for word in ("fractura", "asthma", "falleci", "óbito", "dead")
        ), text
    assert alive == LIVING
