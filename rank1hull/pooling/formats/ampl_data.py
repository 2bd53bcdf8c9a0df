"""The syntax of AMPL data: sets, and parameters as lists, tables or columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rank1hull.exact.display import plural
from rank1hull.exact.numbers import brief
from rank1hull.pooling.formats.instance import InstanceFile, Word

_WORD = re.compile(
    r"""(?P<skip>\n|\#.*|/\*[\s\S]*?\*/)|/\*[\s\S]*|"[^"\n]*"|'[^'\n]*'|:=|[:;()]"""
    r"""|(?:[^\s,:;()\[\]\#/]|/(?!\*))+"""
)

Key = tuple[Word, ...]


@dataclass
class Symbol:
    """A set or a parameter. Each member or value has a key of one name, or of two."""

    line: int
    members: list[Key] = field(default_factory=list)
    values: list[tuple[Key, Word]] = field(default_factory=list)
    default: Word | None = None


def read_symbols(
    file: InstanceFile, sets: Mapping[str, int], parameters: Mapping[str, int]
) -> dict[str, Symbol]:
    """Read the given ``sets`` and ``parameters``; each maps a name to the length of its keys."""
    symbols: dict[str, Symbol] = {}

    def declare(word: Word, known: Mapping[str, int]) -> tuple[Symbol, int]:
        name = next((name for name in known if name.lower() == word.text.lower()), None)
        if name is None:
            raise file.error(
                word.line, f"{brief(word.text)} is unknown here; use one of {', '.join(known)}"
            )
        file.store(symbols, name, Symbol(word.line), word.line, name)
        return symbols[name], known[name]

    for (text, line), *body in file.statements(_words(file)):
        keyword = text.lower()
        if keyword in ("data", "end") and not body:
            continue
        if keyword not in ("set", "param") or not body:
            raise file.error(
                line, f"the statement starts {brief(text)}; write 'set NAME' or 'param NAME'"
            )
        if keyword == "set":
            symbol, width = declare(body[0], sets)
            symbol.members = _members(file, _after_assignment(body[1:]), width)
        elif body[0].text != ":":
            _read_parameter(file, body[1:], *declare(body[0], parameters))
        else:
            heads, cells = _split_heading(file, body)
            columns = [declare(word, parameters) for word in heads]
            if len({width for _, width in columns}) > 1:
                raise file.error(line, "these parameters have different indices; list them apart")
            width = columns[0][1]
            for row in _rows(file, cells, width + len(columns)):
                for (symbol, _), value in zip(columns, row[width:], strict=True):
                    symbol.values.append((row[:width], value))
    return symbols


def _words(file: InstanceFile) -> Iterator[Word]:
    line = 1
    for match in _WORD.finditer("\n".join(file.lines)):
        if match["skip"]:
            line += match[0].count("\n")
        elif match[0].startswith("/*"):
            raise file.cut_short(f"the comment of line {line} has no closing '*/'")
        else:
            yield Word(match[0], line)


def _after_assignment(words: list[Word]) -> list[Word]:
    return words[1:] if words and words[0].text == ":=" else words


def _split_heading(file: InstanceFile, words: list[Word]) -> tuple[list[Word], list[Word]]:
    """Split ``: a b := ...`` into the column heads and the rest."""
    end = next((index for index, word in enumerate(words) if word.text == ":="), 0)
    if end < 2:
        raise file.error(words[0].line, "after ':', give the column names and then ':='")
    return words[1:end], words[end + 1 :]


def _members(file: InstanceFile, words: list[Word], width: int) -> list[Key]:
    if width == 1 or not words or words[0].text != "(":
        return _rows(file, words, width)
    for index, word in enumerate(words):
        bracket = word.text if word.text in ("(", ")") else " "
        if bracket != "(  )"[index % 4]:
            raise file.error(word.line, f"found {brief(word.text)}; write each arc as (tail,head)")
    return [row[1:3] for row in _rows(file, words, 4, brackets=True)]


def _read_parameter(file: InstanceFile, words: list[Word], symbol: Symbol, width: int) -> None:
    if len(words) > 1 and words[0].text.lower() == "default":
        symbol.default, words = words[1], words[2:]
    words = _after_assignment(words)
    is_transposed = [word.text.lower() for word in words[:3]] == ["(", "tr", ")"]
    words = words[3 * is_transposed :]
    if not (width == 2 and words and words[0].text == ":") and not is_transposed:
        symbol.values = [(row[:-1], row[-1]) for row in _rows(file, words, width + 1)]
        return
    starts = [index for index, word in enumerate(words) if word.text == ":"]
    if width != 2 or starts[:1] != [0]:
        raise file.error(symbol.line, "(tr) must come just before the ':' of a table; move it")
    for start, end in zip(starts, [*starts[1:], len(words)], strict=True):
        heads, cells = _split_heading(file, words[start:end])
        for label, *values in _rows(file, cells, len(heads) + 1):
            for head, value in zip(heads, values, strict=True):
                symbol.values.append(((head, label) if is_transposed else (label, head), value))


def _rows(file: InstanceFile, words: list[Word], width: int, brackets: bool = False) -> list[Key]:
    """Cut ``words`` into rows of ``width``. A row may run over several lines."""
    for word in words:
        if word.text in (":", ":=") or (word.text in ("(", ")") and not brackets):
            raise file.error(
                word.line, f"{word.text!r} is out of place; check for a missing ';' before it"
            )
    rows = [tuple(words[start : start + width]) for start in range(0, len(words), width)]
    if len(words) % width:
        # A gap shifts every later row, so the first row that spills over its line is the suspect.
        suspect = next((row for row in rows if row[0].line != row[-1].line), rows[-1])
        raise file.error(
            suspect[0].line,
            f"the row that starts {brief(suspect[0].text)} does not fit; give every row "
            f"{plural(width, 'entry', 'entries')}, with '.' where there is no value",
        )
    return rows
