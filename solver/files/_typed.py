"""Sources as one would type them: ``alice: a b c``, one user a line."""

import csv
import re
from collections.abc import Iterator

from solver.entropy import PacketSource
from solver.entropy._source import Source, User
from solver.files._bytes import tidy

_LINE = re.compile(r'("[^"]*"\s*|[^:]*):(.*)')
_PACKET = re.compile(r'"([^"]+)"|([^\s,;]+)')


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(map(tidy, text.split("\n")), 1):
        if line and not line.startswith("#"):
            yield number, line


def typed_order(source: Source, text: str) -> list[User]:
    """The users named in ``4, 5``, and then the rest in the source's order."""
    by_name = {str(user): user for user in source.users}
    [names] = csv.reader([" ".join(text.splitlines())], skipinitialspace=True)
    if len(names) == 1 and tidy(names[0]) not in by_name:
        names = names[0].split()
    first = [by_name.get(name, name) for name in map(tidy, names) if name]
    return first + [user for user in source.users if user not in first]


def looks_typed(text: str) -> bool:
    colons = [":" in line.split("\t")[0] for _, line in _lines(text[:100_000])]
    return 2 * sum(colons) >= len(colons)


def typed_source(text: str) -> PacketSource:
    holdings: dict[str, list[str]] = {}
    line_of: dict[str, int] = {}
    for number, line in _lines(text):
        parts = _LINE.fullmatch(re.sub("[“”„]", '"', line))
        user = parts[1].strip().strip('"') if parts else ""
        if not parts or not user:
            cause = "expected a user, a colon and packets, as in 'alice: a b c', or a # comment"
            raise ValueError(f"line {number}: {cause}, not {line[:60]!r}")
        if line_of.setdefault(user, number) != number:
            raise ValueError(
                f"line {number}: user {user!r} appears twice, also on line {line_of[user]}"
            )
        holdings[user] = []
        for quoted, bare in _PACKET.findall(parts[2]):
            if bare == "#":
                break
            if re.search(r'[":{}\[\]]|^#', bare):
                advice = "start a new line for each user, and quote a packet that has such signs"
                raise ValueError(f"line {number}: {bare!r} is no plain packet name; {advice}")
            holdings[user].append(quoted or bare)
    return PacketSource(holdings)
