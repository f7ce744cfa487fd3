import sqlite3

from hypothesis import given
from hypothesis import strategies as st

from publisher.sitegen.partition import Partition

CAPACITY = 3
edits = st.tuples(
    st.sampled_from([f"C{number:02}" for number in range(14)]),
    st.dictionaries(st.text("ab名", max_size=3), st.sampled_from("xy"), max_size=2),
)


def files_after(partition, files):
    changed, dropped = partition.refresh(CAPACITY)
    for span in dropped:
        del files[span.name]
    return files | {span.name: partition.rows(span) for span in changed}


@given(st.lists(st.lists(edits, max_size=12), max_size=5))
def test_any_order_of_edits_gives_the_files_of_a_full_build(builds):
    partition = Partition(sqlite3.connect(":memory:"), "names")
    files, people = files_after(partition, {}), {}
    for build in builds:
        for code, rows in build:
            partition.put({code: rows})
            people[code] = rows
        files = files_after(partition, files)
    whole = Partition(sqlite3.connect(":memory:"), "names")
    whole.put(people)
    assert files == files_after(whole, {})
    assert all(0 < len(rows) <= CAPACITY for rows in files.values())
    listed = [row for span in partition.spans() for row in files[span.name]]
    assert listed == sorted(
        (key, code, row) for code, rows in people.items() for key, row in rows.items()
    )
