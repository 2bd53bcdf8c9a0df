import os
import stat
from fractions import Fraction

import pytest

from rank1hull.errors import InvalidInputError
from rank1hull.polyhedra import textfiles
from rank1hull.polyhedra.textfiles import TextFile, as_path, write_lines


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "case.txt"
    path.write_bytes(b"old\n")
    return path


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *(("\ufeff", f"utf-{name}") for name in ("8", "16-le", "16-be", "32-le", "32-be", "8-sig")),
        *(("", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "cp1252")),
    ],
)
def test_encodings_and_line_ends(path, mark, encoding, end):
    lines = ["caf\xe9", "", "1\f2"]
    path.write_bytes((mark + end.join(lines) + end).encode(encoding))
    assert TextFile(path).lines == lines


@pytest.mark.parametrize(
    ("content", "lines", "ends_in_newline"),
    [
        (b"", [""], False),
        (b"1", ["1"], False),
        (b"1\n", ["1"], True),
        (b"1\n\n", ["1", ""], True),
        (b"1\r\n\x1a", ["1"], True),
    ],
)
def test_the_end_of_a_file(path, content, lines, ends_in_newline):
    path.write_bytes(content)
    file = TextFile(path)
    assert (file.lines, file.ends_in_newline) == (lines, ends_in_newline)


def test_numbers_are_exact_and_errors_name_the_line(path):
    file = TextFile(path)
    assert file.number("0.1", 1, "x") == Fraction(1, 10)
    assert file.count("10000000", 1, "x") == 10**7
    for text in ("10000001", "-1", "1.5", "1e999999999", "9" * 100_001, "1+1", ""):
        with pytest.raises(InvalidInputError, match=r"case.txt, line 7: the size "):
            file.count(text, 7, "the size")
    with pytest.raises(InvalidInputError, match=r"case.txt, line 3: wrong$"), file.at(3):
        raise InvalidInputError("wrong")


def test_unreadable_files(path, monkeypatch):
    for bad in (path.parent, path.with_name("absent.txt"), path.with_name("a\0.txt")):
        with pytest.raises(InvalidInputError, match="cannot read"):
            TextFile(bad)
    monkeypatch.setattr(textfiles, "MAX_BYTES", 3)
    with pytest.raises(InvalidInputError, match="at most 3 bytes"):
        TextFile(path)


def test_paths(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert as_path("~/A.TXT", [".txt"]) == tmp_path / "A.TXT"
    for bad in (3, None, "", "a.csv"):
        with pytest.raises(InvalidInputError, match="path is"):
            as_path(bad, [".txt"])


def test_an_interrupted_write_changes_nothing(path):
    def lines():
        yield "x" * 100_000
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_lines(path, lines())
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], b"old\n")


def test_a_failed_write_changes_nothing(path):
    folder = path.with_name("folder")
    folder.mkdir()
    for target, line in [
        (folder, ""),
        (folder / "a" / "b", ""),
        (folder / "\0", ""),
        (path, "\ud800"),
    ]:
        with pytest.raises(InvalidInputError, match="cannot write"):
            write_lines(target, [line])
    assert (set(path.parent.rglob("*")), path.read_bytes()) == ({path, folder}, b"old\n")


def test_a_read_only_file_is_kept(path):
    path.chmod(0o444)
    if os.access(path, os.W_OK):
        pytest.skip("this user may write to any file")
    with pytest.raises(InvalidInputError, match="read-only"):
        write_lines(path, ["new"])
    assert path.read_bytes() == b"old\n"


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and permission bits")
def test_writing_keeps_links_and_permissions(path):
    path.chmod(0o640)
    link = path.with_name("link.txt")
    link.symlink_to(path)
    write_lines(link, ["new", "\xe9"])
    assert link.is_symlink()
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new\n\xc3\xa9\n", 0o640)
