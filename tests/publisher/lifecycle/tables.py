"""Every table of the store at once."""

from sqlalchemy import Boolean, Integer, LargeBinary, insert, select

from publisher.store.schema import metadata

RECORDS = {"log_head", "changes", "persons", "notes", "photos"}


def everything(registry):
    with registry.store.read() as connection:
        rows = {
            name: connection.execute(select(table)).mappings().all()
            for name, table in metadata.tables.items()
        }
    rows["log_head"] = [dict(row, identity="") for row in rows["log_head"]]
    return {name: sorted((dict(row) for row in found), key=repr) for name, found in rows.items()}


def fill_other_tables(registry):
    """A row in each, so that a table added later is tested too."""
    samples = {Boolean: True, Integer: 1, LargeBinary: b"\x00\xff"}
    with registry.store.write() as tx:
        for table in metadata.tables.values():
            if table.name not in RECORDS and not tx.connection.execute(select(table)).first():
                row = {
                    c.name: next((v for k, v in samples.items() if isinstance(c.type, k)), "é")
                    for c in table.c
                }
                tx.connection.execute(insert(table).values(row))
