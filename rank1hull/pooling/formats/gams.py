"""Reading Alfaki's GAMS data: sets ``i s t k``, tables ``c a q`` and parameters ``bl bu``."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import groupby

from rank1hull.exact.display import plural
from rank1hull.exact.numbers import brief
from rank1hull.pooling.formats.instance import InstanceFile, Word
from rank1hull.pooling.network import Network
from rank1hull.pooling.parts import Pool, Source, Terminal

# Each symbol's keyword, and the domain that it may be declared over.
_SYMBOLS = {
    "i": ("set", ""),
    "s": ("set", "i"),
    "t": ("set", "i"),
    "k": ("set", ""),
    "c": ("table", "i,j"),
    "a": ("table", "i,j"),
    "q": ("table", "i,k"),
    "bl": ("parameter", "i"),
    "bu": ("parameter", "i"),
}
_WORD = re.compile(r"""\([^()]*\)|"[^"]*"|'[^']*'|[;/*(]|[^\s,;/*(]+""")

_Table = dict[int, dict[int, Word]]


def read_gams(file: InstanceFile) -> Network:
    """Read a ``.gms`` file."""
    data = _Data(file)
    nodes, qualities = data.members("i"), data.members("k")
    sources, terminals = data.members("s", nodes), data.members("t", nodes)
    lower, upper = data.parameter("bl", nodes), data.parameter("bu", nodes)
    levels = data.table("q", nodes, qualities)
    costs, arcs = data.table("c", nodes, nodes), data.table("a", nodes, nodes)

    for node in nodes:
        if node in sources and node in terminals:
            raise file.error(terminals[node], f"node {node} is in both s and t; keep it in one")
        if node not in upper:
            raise data.missing("bu", f"node {node}")
        if node not in terminals and node not in arcs and len(sources) < len(nodes):
            raise data.missing("a", f"row {node}")
        kind = Source if node in sources else Terminal if node in terminals else Pool
        parts: dict[str, object] = {"upper": file.bound(upper[node], f"bu({node})", upper=True)}
        if node in lower:
            parts["lower"] = file.number(*lower[node], f"bl({node})")
        name = f"a quality of node {node}"
        if kind is Source:
            words = [data.cell("q", levels, node, k) for k in qualities]
            parts["qualities"] = [file.number(*word, name) for word in words]
        elif kind is Terminal:
            words = [data.cell("q", levels, node, k) for k in qualities]
            parts["max_quality"] = [file.bound(word, name, upper=True) for word in words]
        elif filled := [word for word in levels.get(node, {}).values() if file.number(*word, name)]:
            raise file.error(
                filled[0].line, f"pool {node} has a quality; remove it, or add the node to s or t"
            )
        file.add_node(upper[node].line, kind, node, **parts)
    for tail, row in arcs.items():
        for head, word in row.items():
            if file.count(*word, f"a({tail},{head})", most=1):
                cost = file.number(*data.cell("c", costs, tail, head), f"c({tail},{head})")
                file.add_arc(word.line, tail, head, cost)
    for tail, row in costs.items():
        for head, word in row.items():
            if file.number(*word, f"c({tail},{head})"):
                data.cell("a", arcs, tail, head)
    return file.network(data.lines["s"])


class _Data:
    """The statement of each symbol, read on request as a set, a parameter or a table."""

    def __init__(self, file: InstanceFile) -> None:
        self.file = file
        self.lines: dict[str, int] = {}
        self._bodies: dict[str, list[Word]] = {}
        for statement in file.statements(_words(file)):
            if statement[0].text != "alias" or len(statement) > 2:
                self._declare(statement)
        for name, (keyword, _) in _SYMBOLS.items():
            if name not in self.lines:
                raise file.cut_short(f"it has no {keyword} {name}")

    def _declare(self, statement: list[Word]) -> None:
        (keyword, line), *body = statement
        name = body.pop(0).text if body else ""
        if name not in _SYMBOLS or keyword.removesuffix("s") != _SYMBOLS[name][0]:
            raise self.file.error(
                line,
                f"the statement starts {brief(f'{keyword} {name}')}; give only the sets i s t k, "
                "the tables c a q and the parameters bl bu, each closed by ';'",
            )
        if body and body[0].text.startswith("("):
            domain, expected = "".join(body.pop(0).text.split()), f"({_SYMBOLS[name][1]})"
            if domain not in (expected, expected.replace("j", "i")):
                written = f"{name}{expected}".removesuffix("()")
                raise self.file.error(line, f"{name} has the domain {brief(domain)}; use {written}")
        if body and body[0].text[0] in "'\"":
            del body[0]
        self.file.store(self.lines, name, line, line, f"{keyword} {name}")
        self._bodies[name] = body

    def _list(self, name: str) -> list[Word]:
        body = self._bodies[name]
        slashes = [index for index, word in enumerate(body) if word.text == "/"]
        if slashes != [0, len(body) - 1]:
            raise self.file.error(
                self.lines[name], f"write the data of {name} between two slashes, then ';'"
            )
        return body[1:-1]

    def _label(self, word: Word, name: str, domain: Collection[int] | None) -> int:
        label = self.file.count(*word, f"a label in {name}")
        if domain is not None and label not in domain:
            raise self.file.error(
                word.line, f"{name} has the label {label}; remove it, or add it to its set"
            )
        return label

    def members(self, name: str, domain: Collection[int] | None = None) -> dict[int, int]:
        """Return the line of each member of a set."""
        members: dict[int, int] = {}
        # Every node and quality needs a number of its own, which limits a range such as 1*9999999.
        room = sum(map(len, self._bodies.values()))
        words = self._list(name)[::-1]
        while words:
            line = words[-1].line
            first = last = self._label(words.pop(), name, domain)
            if len(words) > 1 and words[-1].text == "*":
                words.pop()
                last = self._label(words.pop(), name, domain)
            if not first <= last < first + room - len(members):
                raise self.file.error(
                    line,
                    f"set {name} has the range {first}*{last}; a range must rise, and the file "
                    "must hold data for every member",
                )
            for member in range(first, last + 1):
                self._label(Word(str(member), line), name, domain)
                self.file.store(members, member, line, line, f"member {member} of set {name}")
        return members

    def parameter(self, name: str, domain: Collection[int]) -> dict[int, Word]:
        """Return the value of a parameter at each label."""
        values: dict[int, Word] = {}
        for line, group in groupby(self._list(name), lambda word: word.line):
            words = list(group)
            if len(words) % 2:
                raise self.file.error(line, f"{name} needs a node and then its value; give both")
            for label, value in zip(words[::2], words[1::2], strict=True):
                node = self._label(label, name, domain)
                self.file.store(values, node, value, line, f"{name}({node})")
        return values

    def table(self, name: str, rows: Collection[int], columns: Collection[int]) -> _Table:
        """Return the cells of a table, by row. A line that starts with + brings more columns."""
        table: _Table = {}
        heads: list[int] = []
        for line, group in groupby(self._bodies[name], lambda word: word.line):
            words = list(group)
            if not heads or words[0].text == "+":
                heads = [self._label(word, name, columns) for word in words if word.text != "+"]
                continue
            if len(words) != len(heads) + 1:
                raise self.file.error(
                    line,
                    f"this row of table {name} has {plural(len(words) - 1, 'value')} for "
                    f"{plural(len(heads), 'column')}; fill every cell, and close the table by ';'",
                )
            row = self._label(words[0], name, rows)
            cells = table.setdefault(row, {})
            for column, word in zip(heads, words[1:], strict=True):
                self.file.store(cells, column, word, line, f"{name}({row},{column})")
        return table

    def cell(self, name: str, table: _Table, row: int, column: int) -> Word:
        """Return a cell that must be there."""
        if column not in table.get(row, ()):
            raise self.missing(name, f"row {row}, column {column}")
        return table[row][column]

    def missing(self, name: str, what: str) -> Exception:
        """Return the error for a gap in a table or a parameter."""
        return self.file.error(
            self.lines[name], f"{_SYMBOLS[name][0]} {name} has nothing for {what}; add it"
        )


def _words(file: InstanceFile) -> Iterator[Word]:
    """Yield the words in lower case, without comments and without dollar options."""
    opened = 0
    for line, original in enumerate(file.lines, 1):
        text = original.strip().lower()
        if opened:
            opened = 0 if text.startswith("$offtext") else opened
        elif text.startswith("$ontext"):
            opened = line
        elif not text.startswith(("$", "*")):
            yield from (Word(word, line) for word in _WORD.findall(text.partition("#")[0]))
    if opened:
        raise file.cut_short(f"the $ontext of line {opened} has no $offtext")
