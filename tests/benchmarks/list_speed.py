"""How much processor time and memory `reunite import` takes for a hospital's list of invented
people.

python -m tests.benchmarks.list_speed [--rows 20000] [--formats csv xlsx docx pdf]

Each format is imported into an empty registry and then again, as tomorrow's copy would be. Start-up
is included.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from faker import Faker

from tests.benchmarks.import_speed import REUNITE, measure
from tests.list_files import as_docx, as_pdf
from tests.lists import as_csv, as_xlsx

MAX_SECONDS = 15  # for 20,000 rows

HEADER = ["N°", "Nombre", "Edad", "Cédula", "Hospital / Área", "Estado", "Observaciones"]
FORMATS = {
    "csv": lambda rows: as_csv(rows).encode(),
    "xlsx": lambda rows: as_xlsx({"Pacientes": rows}),
    "docx": lambda rows: as_docx([rows]),
    "pdf": lambda rows: as_pdf([rows], landscape=True, widths=[40, 170, 40, 70, 130, 70, 200]),
}
REMARKS = {
    "": 40,
    "Cama {n}, piso {m}": 20,
    "Fractura de fémur, cama {n}": 12,
    "Llegó a las {m}:{n:02} con {name}": 12,
    "Familiar: {name}, tel 0414-555{n:04}": 12,
    "menor, {m} años": 3,
    "Falleció a las {m}:{n:02}": 1,
}


def invented_rows(count):
    """Most remarks differ from one another, and one name in twenty has more in its cell."""
    faker, chance = Faker("es_MX"), random.Random(1)
    faker.seed_instance(1)
    hospitals = [f"Hospital {faker.last_name()}" for _ in range(30)]
    yield HEADER
    for number in range(1, count + 1):
        name = f"{faker.first_name()} {faker.last_name()} {faker.last_name()}"
        name += chance.choice([" (diabetes)", " 34 años"]) if number % 20 == 0 else ""
        (remark,) = chance.choices(list(REMARKS), list(REMARKS.values()))
        remark = remark.format(
            n=chance.randrange(60), m=chance.randrange(1, 13), name=faker.first_name()
        )
        age = chance.randrange(1, 95) if number % 7 else ""
        national_id = f"V-{chance.randrange(10**6, 3 * 10**7)}" if number % 3 else ""
        yield [number, name, age, national_id, chance.choice(hospitals), "Ingresado", remark]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=["csv", "xlsx"])
    arguments = parser.parse_args()
    rows, slowest = list(invented_rows(arguments.rows)), 0
    for kind in arguments.formats:
        with tempfile.TemporaryDirectory() as folder:
            file, registry = Path(folder, f"list.{kind}"), Path(folder, "registry")
            file.write_bytes(FORMATS[kind](rows))
            measure(REUNITE, "init", registry, "--domain", "benchmark.example")
            for turn in ("first", "again"):
                _, seconds, megabytes, output = measure(
                    REUNITE, "-C", registry, "import", file, "--source", "Lista"
                )
                print(
                    f"{kind:5} {turn:6} {seconds:5.1f} s of CPU, {megabytes:4.0f} MB."
                    f" {output.splitlines()[0]}"
                )
                slowest = max(slowest, seconds)
    sys.exit(slowest > MAX_SECONDS * max(1, arguments.rows / 20_000))


if __name__ == "__main__":
    main()
