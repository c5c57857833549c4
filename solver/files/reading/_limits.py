"""Limits that keep reading within about 4 GB of memory. docs/files.md states them."""

MOST_CELLS = 20_000_000
MOST_WORDS = 10_000_000  # Different values in one table.
MOST_USERS = 5_000_000
MOST_LABELS = 3_000_000  # Different packets. Sorting their names takes most of the memory.
MOST_KEYS = 100  # Different attributes of edges, or keys of records.
MOST_MARKUP = 150_000_000  # Characters of XML or GML.


def require_at_most(count: int, most: int = MOST_CELLS, noun: str = "cells") -> None:
    if count > most:
        raise ValueError(f"it has more than the limit of {most:,} {noun}")
