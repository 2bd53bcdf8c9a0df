"""Reading the files of cdd, lrs and PORTA. The four samples hold one wedge, typed out below."""

import re
import tracemalloc
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
import sympy

import rank1hull as rh
from rank1hull import InvalidInputError, Polyhedron
from tests.files import edit_sample, loader

pytestmark = pytest.mark.filterwarnings("error")

SAMPLES = {path.suffix: path.read_text() for path in Path(__file__).parent.glob("samples/wedge.*")}
SUFFIXES = sorted(SAMPLES)
WEDGE = Polyhedron.from_points([[0, "-1/4", "5/4"], [0, 10, -9]], rays=[[1, 0, -1]])


@pytest.fixture
def load(tmp_path):
    return loader(rh.read_polyhedron, tmp_path)


edited = partial(edit_sample, SAMPLES)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_read_the_same_however_they_are_saved(load, suffix, encoding):
    text = SAMPLES[suffix].replace("made up", "imagin\xe9")
    for variant in [
        *(text, text.rstrip(), text.upper(), text.lower(), text.swapcase()),
        *(text.replace("\n", end) for end in ("\r\n", "\r", " \n\t")),
        *(re.sub(" +", space, text) for space in ("\t", "\xa0")),
    ]:
        assert load(suffix.upper(), variant, encoding) == WEDGE, variant


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        (".ine", "wedge\nH", "begin with free text, and end there\nH"),
        (".ine", "H-representation\n", ""),
        (".ine", "H-representation\nlinearity 1 1", "linearity 1 1\nH-representation"),
        (".ine", "linearity 1 1", "linearity 1\n1"),
        (".ine", "linearity 1 1", "equality 1 1"),
        (".ine", "begin\n 4 4", "begin 4\n4"),
        (".ine", " 4 4 rational", "***** 4 rational"),
        (".ine", "-1   -1  -1", "-1\n\n-1\n-1"),
        (".ine", "-1  -1\n", "-1  -1 * the equation\n"),
        (".ine", "rational\n 1   -1   -1  -1", "real\n 1. -1.0 -.1e1 -10E-01"),
        (".ine", "1/4  0    1", f"{2**70} 0 {2**72}"),
        (".ine", "\nend", " end"),
        (".ine", "\nend", "\nend\nmaximize\n0 1 1 1\nincidence\nproject 1 2"),
        (".ext", "V-representation", "hull"),
        (".ext", " 1 0 -1/4 5/4", " 4 0 -1 5"),
        (".ext", " 1 0  10", "V#2 R#0 B#2 h=1 facets 1 3 I#2 det= 1\n 1 0  10"),
        (".ieq", "DIM = 3", "DIM=3"),
        (".ieq", "(  1) x1 + x2 + x3 == 1", "x3+x2+x1=1"),
        (".ieq", "- x1 <= 0", "-x1 =< 0"),
        (".ieq", "- x1 <= 0", "x1 + x2 => x2"),
        (".ieq", "3/2x2 <= 15", "-4/15x2 >= -8/3"),
        (".ieq", "3/2x2 <= 15", "x2 + 0.5 * x2 - 5 <= 1e1 # a remark"),
        (".ieq", "VALID\n1 0 0", "LOWER_BOUNDS\n5 5 5\nUPPER_BOUNDS\n6 6 6"),
        (".ieq", "END", "ELIMINATION_ORDER\n2 0 1\nEND"),
        (".ieq", "END", "END\nstrong validity table :\nx1 <= -7"),
        (".ieq", "An unbounded", "End of an unbounded"),
        (".poi", "An unbounded", "Valid points of an unbounded"),
        (".poi", "(  1) 0 -1/4 5/4", "0 -1/ 4 5 /4"),
    ],
)
def test_other_ways_to_write_the_wedge(load, suffix, old, new):
    assert load(suffix, edited(suffix, old, new)) == WEDGE


@pytest.mark.parametrize(
    ("suffix", "text", "points", "rays", "lines"),
    [
        (".ine", "nonnegative\nbegin\n1 3 integer\n1 -1 -1\nend", [[0, 0], [0, 1], [1, 0]], [], []),
        (".ine", "begin\n1 3 integer\n2 -1 0\nend\nlinearity 1 1", [[2, 0]], [], [[0, 1]]),
        (".ine", "begin\n0 2 integer\nend", [[0]], [], [[1]]),
        (".ine", "begin\n1 2 integer\n-1 0\nend", [], [], []),
        (".ine", "begin\n1 2 real\n.1 -1.5e-01\nend", [[Fraction(2, 3)]], [[-1]], []),
        (".ext", "V-representation\nbegin\n1 3 integer\n0 2 4\nend", [[0, 0]], [[1, 2]], []),
        (".ext", "hull\nlinearity 1 2\nbegin\n2 2 integer\n1 5\n0 1\nend", [[0]], [], [[1]]),
        (".ext", "V-representation\nbegin\n0 3 integer\nend", [], [], []),
        (".ine", "V-representation\nbegin\n1 2 integer\n1 7\nend", [[7]], [], []),
        (".poi", "DIM = 2\nCONE_SECTION\n1 2\nEND", [[0, 0]], [[1, 2]], []),
        (".poi", "CONE_SECTION\n1\nCONV_SECTION\n3\nDIM = 1\nEND", [[3]], [[1]], []),
        (".poi", "DIM = 2\nEND", [[0, 0]], [], []),
        (".poi", "DIM = 2\nCONV_SECTION\nEND", [], [], []),
        (".ieq", "DIM = 1\nEND", [[0]], [], [[1]]),
    ],
)
def test_conventions(load, suffix, text, points, rays, lines):
    P = load(suffix, text)
    found = [[list(v) for v in group] for group in (P.vertices(), P.rays(), P.lines())]
    assert found == [points, rays, lines]


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "message"),
    [
        (".ine", "begin", "", 11, "there is no begin"),
        (".ine", "\nend", "", 10, "no end"),
        (".ine", "4 4 rational", "4 4", 6, "the size is"),
        (".ine", "4 4 rational", "5 4 rational", 11, "declares 5 rows, but the matrix holds 4"),
        (".ine", "4 4 rational", "3 4 rational", 10, "declares 3 rows, but the matrix holds 4"),
        (".ine", "4 4 rational", "4 5 rational", 7, "the 5 numbers that line 6 declares"),
        (".ine", "4 4 rational", "-4 4 rational", 6, "the number of rows is -4"),
        (".ine", "1/4  0    1", "1/4  1", 9, "the 4 numbers"),
        (".ine", "1/4", "0,25", 9, "'0,25'"),
        (".ine", "1/4", "1/0", 9, "denominator"),
        (".ine", "1/4", "nan", 9, "'nan'"),
        (".ine", "-3/2", "\u22123/2", 10, "an entry is"),
        (".ine", "linearity 1 1", "linearity 1 5", 4, "from 1 to 4"),
        (".ine", "linearity 1 1", "linearity 2 1", 4, "announces 2 rows but lists 1"),
        (".ine", "linearity 1 1", "linearity 1 1 2", 4, "announces 1 rows but lists 2"),
        (".ine", "linearity 1 1", "V-representation is in wedge.ext", 4, "both representations"),
        (".ine", "\nend", "\nend\nnonnegative", 12, "move it before begin"),
        (".ine", "\nend", "\nend\nbegin\n1 4 integer\n1 0 0 0\nend", 13, "a second polyhedron"),
        (".ext", "begin", "nonnegative\nbegin", 3, "needs an H-representation"),
        (".ext", "begin", "linearity 1 2\nbegin", 7, "must start with 0"),
        (".ext", " 1 0  10", "-1 0  10", 6, "a negative number"),
        (".ieq", "DIM = 3", "", 1, "the dimension is missing"),
        (".ieq", "VALID", "INVALID", 4, "follows DIM"),
        (".ieq", "1 0 0", "1 0", 4, "VALID has 2 numbers"),
        (".ieq", "END", "", 11, "there is no END"),
        (".ieq", "VALID", "End of the comment\nVALID", 4, "follows END"),
        (".ieq", "END", "CONV_SECTION\n0 0 1\nEND", 11, "both inequalities and points"),
        (".ieq", "- x1", "- x4", 8, "there is no x4"),
        (".ieq", "- x1", "- x0", 8, "there is no x0"),
        (".ieq", "- x1", "- y1", 8, "cannot read"),
        (".ieq", "x1 + x2", "x1 x2", 7, "cannot read 'x2"),
        (".ieq", "<= 15", "< 15", 10, "exactly one of"),
        (".ieq", "<= 15", "<= 15 <= 16", 10, "exactly one of"),
        (".ieq", "<= 15", "<=", 10, "cannot read"),
        (".ieq", "<= 15", "<= 1,5", 10, "cannot read ',5'"),
        (".poi", "10  -9", "10", 6, "2 numbers, but DIM is 3"),
        (".poi", "10  -9", "10 nine", 6, "'nine'"),
    ],
)
def test_a_malformed_file_names_its_line(load, suffix, old, new, line, message):
    pattern = rf"case\{suffix}, line {line}: .*{re.escape(message)}"
    with pytest.raises(InvalidInputError, match=pattern):
        load(suffix, edited(suffix, old, new))


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "message"),
    [
        (".ine", "\nend", "\n0 2 0 0\nend", 11, "the extra ones add nothing"),
        (".ine", "-1  -1\n 0", "-1  -1 0\n", 7, "read across line ends"),
        (".ine", "wedge\nH", "nonnegativ\nH", 2, "if it is the option nonnegative"),
    ],
)
def test_a_doubtful_line_is_read_with_a_warning(load, suffix, old, new, line, message):
    with pytest.warns(UserWarning, match=message) as caught:
        assert load(suffix, edited(suffix, old, new)) == WEDGE
    assert [warning.lineno for warning in caught] == [line]


def test_an_ext_file_with_no_representation_holds_inequalities_as_for_cdd(load):
    with pytest.warns(UserWarning, match="read as inequalities"):
        assert load(".ext", edited(".ine", "H-representation", "")) == WEDGE


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "limit"),
    [
        (".ine", "4 4 rational", "99999999999 4 rational", 6, "10,000,000"),
        (".ine", "4 4 rational", "4 99999999999 rational", 6, "100,001"),
        (".ine", "4 4 rational", "9999999 99999 rational", 6, "100,000,000"),
        (".ine", "4 4 rational", "1e999999999 4 rational", 6, "10,000 in size"),
        (".ine", "linearity 1", "linearity 99999999999", 4, "10,000,000"),
        (".ine", SAMPLES[".ine"], "nonnegative\nbegin\n0 99999 real\nend", 1, "100,000,000"),
        (".ine", "1/4", "1/1e-999999999", 9, "10,000 in size"),
        (".ext", "5/4", "1e999999999", 5, "10,000 in size"),
        (".ext", "5/4", "9" * 100_001, 5, "at most 100,000"),
        (".ieq", "DIM = 3", "DIM = 99999999999", 1, "100,000"),
        (".ieq", "3/2x2", "1e999999999x2", 10, "10,000 in size"),
        (".ieq", "<= 15", "<= 1e999999999", 10, "10,000 in size"),
        (".ieq", "- x1", "- x" + "9" * 5000, 8, "x1 to x3"),
        (".ieq", "1 0 0", "1e999999999 0 0", 5, "10,000 in size"),
        (".poi", "5/4", "1E+999999999", 5, "10,000 in size"),
        (".poi", "DIM = 3", "DIM = 99999\nCONV_SECTION" + "\n1" * 2000, 1, "100,000,000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_huge_size_is_refused_before_anything_is_built(load, suffix, old, new, line, limit):
    text = edited(suffix, old, new)
    tracemalloc.start()
    try:
        with pytest.raises(InvalidInputError, match=f"line {line}: .*{limit}"):
            load(suffix, text)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_a_short_file_cannot_ask_for_billions_of_numbers(load):
    with pytest.raises(rh.TooLargeError, match="100,000 equations"):
        load(".poi", "DIM = 100000\nEND").facets()


@pytest.mark.parametrize("number", ["1e999999999", "1/1e999999999", sympy.Float(10) ** 999999999])
@pytest.mark.parametrize(
    "call",
    [
        lambda x: Polyhedron.from_points([[x]]),
        lambda x: Polyhedron.from_inequalities([[1]], [x]),
        lambda x: WEDGE.contains([x, 0, 0]),
        lambda x: WEDGE.contains([0, 0, 0], tolerance=x),
        lambda x: rh.Inequality([1], x),
        lambda x: rh.RankOneSet([[[x]]], [1]),
        lambda x: rh.row_set([0], [1], 1, total=(0, x)),
        lambda x: rh.maximize(rh.row_set([0], [1], 1), [[x]]),
        lambda x: rh.pooling.Source("well", [x]),
    ],
)
def test_a_huge_exponent_is_refused_in_arguments_too(call, number):
    with pytest.raises(InvalidInputError, match="exponent may be at most 10,000"):
        call(number)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("text", ["2**3", "(1)/(4)", "sqrt(4)", "pi", "0x10", "1_0"])
def test_text_is_never_evaluated(load, suffix, text):
    with pytest.raises(InvalidInputError, match="line"):
        load(suffix, edited(suffix, "1/4", text))


def test_the_engine_and_bad_arguments(tmp_path, engine):
    sample = Path(__file__).parent / "samples" / "wedge.ine"
    assert rh.read_polyhedron(str(sample), engine).engine == engine
    for arguments, message in [
        ([tmp_path / "absent.ine"], "cannot read"),
        ([tmp_path / "case.lp"], ".ine, .ext, .ieq, .poi"),
        ([sample, "lrs"], "engine is 'lrs'"),
    ]:
        with pytest.raises(InvalidInputError, match=message):
            rh.read_polyhedron(*arguments)
