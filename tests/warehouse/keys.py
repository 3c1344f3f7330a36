"""Finds the rows that break a declared key."""

from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS

DECLARED = (*TABLES, *VIEWS, *ANSWER_VIEWS)


def repeated_keys(connection):
    """Return one repeated key for each table or view that has any. GROUP BY treats NULLs as equal."""
    found = {}
    for table in DECLARED:
        if table.key:
            key = ", ".join(f'"{name}"' for name in table.key)
            query = f"SELECT {key} FROM {table.name} GROUP BY ALL HAVING count(*) > 1 LIMIT 1"
            if repeated := connection.execute(query).fetchall():
                found[table.name] = repeated[0]
    return found
