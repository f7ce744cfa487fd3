"""What `import` and `--dry-run` say at their end."""

import json

import pytest

from tests.lists import records, take_list

LIST = """Name,Age,Status,Remarks,Insurer,Consent to publish
Ana Mora,34,admitted,asks for water,Andes,yes
Eva Lima,7,admitted,,Andes,yes
Luis Gil,61,admitted,died at 3 pm,Sol,yes
Ola Berg,50,admitted,possibly dead,Andes,yes
Rosa Paz,40,admitted,,Andes,no
Noa Levi,28,missing,,,yes
"""
SUMMARY = [
    "The public will see:",
    "2 alive",
    "1 missing",
    '1 dead, shown as "There is news"',
    "1 with no status",
    "1 of them protected as children: no place, photo or notes",
    "Withheld:",
    '1 may have died, so are not shown as alive: "reunite review queue deaths"',
    "1 refused to be published",
    "3 have remarks, or words beside their name, that only reviewers see",
    "Columns left out, with their commonest values:",
    "'Remarks': 'asks for water' (1), 'died at 3 pm' (1), 'possibly dead' (1)",
    "'Insurer': 'Andes' (4), 'Sol' (1)",
]


def ending(output):
    return [" ".join(line.split()) for line in output.splitlines()][-len(SUMMARY) :]


@pytest.mark.parametrize("flags", [(), ("--dry-run",)])
def test_it_ends_with_what_the_public_will_see(registry, reunite, flags):
    assert (
        ending(reunite("-C", registry.folder, "import", "-", *flags, input=LIST).stdout) == SUMMARY
    )
    assert len(records(registry)) == (0 if flags else 6)


def test_json_keeps_stdout_to_itself(registry, reunite):
    done = reunite("-C", registry.folder, "import", "-", "--json", input=LIST)
    assert (json.loads(done.stdout)["persons"]["added"], ending(done.stderr)) == (6, SUMMARY)


def test_a_private_number_is_not_among_the_commonest_values(registry):
    run = take_list(registry, "Name,Passport,Xq\nAna Mora,48219077,call +1 202 555 0143\n")
    assert not any(number in "\n".join(run.summary.lines()) for number in ("48219077", "0143"))


def test_many_warnings_of_one_kind_become_one_line(registry):
    rows = "".join(
        f"Ana Mora{'x' * (n % 30)} {'Gil' * (n // 30)},{'T4' if n % 3 else 'Zq'}\n"
        for n in range(300)
    )
    (warning,) = take_list(registry, f"Name,Status\n{rows}").report.warnings
    assert warning.startswith("list.csv, row 2 and 299 more: the status 'Zq' is not known")
    assert warning.endswith("The commonest: 'T4' (200), 'Zq' (100)")
