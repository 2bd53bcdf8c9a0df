"""Reading and writing pooling files. The expected networks are typed from the samples."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

from rank1hull.errors import InvalidInputError
from rank1hull.pooling import Arc, Network, Pool, Source, Terminal
from rank1hull.pooling.formats import read, write
from tests.files import edit_sample, loader

SAMPLES = {path.suffix: path.read_text() for path in Path(__file__).parent.glob("samples/loop.*")}

NUMBERED = Network(
    [Source(1, [3, -0.25], upper=120), Source(2, [1, -0.75], lower=5, upper=80.5)],
    [Pool(3, upper=90), Pool(4, upper=60)],
    [
        Terminal(5, lower=10, upper=100, max_quality=[2.5, -0.3]),
        Terminal(6, upper=70, max_quality=[1.5, -0.5]),
    ],
    [(1, 3, 6), (1, 5, -3), (2, 4, 16.25), (3, 4), (3, 5, -9), (4, 3), (4, 6, -15.5)],
)
NAMED = Network(
    [Source("f1", [3, 0.25], upper=120), Source("f2", [1, 0.75], lower=5, upper=80.5)],
    [Pool("pl1", lower=2, upper=90), Pool("pl2", upper=60)],
    [
        Terminal("B1", lower=10, upper=100, min_quality=[None, 0.3], max_quality=[2.5, 1]),
        Terminal("B2", upper=70, min_quality=[1, 0.5], max_quality=[1.5, 0.9]),
    ],
    [
        ("f1", "pl1", 6),
        Arc("f2", "pl2", 16.25, lower=1),
        ("pl1", "pl2"),
        ("pl2", "pl1"),
        ("pl1", "B1", -9),
        ("pl2", "B2", -15.5),
        Arc("f1", "B1", 6 - 9, upper=25),
    ],
)
EXPECTED = {".dpp": NUMBERED, ".gms": NUMBERED, ".dat": NAMED}


@pytest.fixture
def load(tmp_path):
    return loader(read, tmp_path)


edited = partial(edit_sample, SAMPLES)


@pytest.mark.parametrize("suffix", EXPECTED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "change",
    [
        str,
        str.rstrip,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: re.sub(" +", "\t", text),
        lambda text: text.replace(" ", "\xa0"),
        lambda text: "\n" + text.replace("\n", " \n\n  "),
        lambda text: text.replace("made up", "imagin\xe9"),
    ],
)
def test_files_read_the_same_however_they_are_saved(load, suffix, encoding, change):
    network = load(suffix, change(SAMPLES[suffix]), encoding)
    assert network == EXPECTED[suffix]
    assert network.name == "case"


@pytest.mark.parametrize("suffix", EXPECTED)
def test_letter_case_counts_only_where_a_name_is_declared(load, suffix):
    text = SAMPLES[suffix].swapcase()
    for names in ("f1 f2", "B1 B2", "pl1 pl2"):
        text = text.replace(names.swapcase(), names)
    assert load(suffix.upper(), text) == EXPECTED[suffix]


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        (".dpp", "n 3 90.00\nn 4 60.00", "n 4 6e1\nc--- between\nn 3 180/2"),
        (".gms", "set i / 1*6 /", "* comment\nSets i 'all; nodes' / 1, 2*5\n6 /"),
        (".gms", "/ 2 5.00\n", "/ 1 0, 2 5.00, "),
        (
            ".gms",
            "      1      2\n1  3.00  -0.25\n2  1.00  -0.75\n5  2.50  -0.30\n6  1.50  -0.50",
            "2\n1 -.25\n2 -.75\n3 0\n5 -.3\n6 -.5\n+ 1\n1 3\n2 1\n5 2.5\n6 1.5",
        ),
        (".dat", "data;", "/* a comment;\n of two lines */"),
        (".dat", "0.9 ;", "0.9 ; end;"),
        (".dat", "f1 f2 ;", "'f1', \"f2\";"),
        (".dat", "(f1,pl1) , (f2,pl2)", "f1 pl1 f2 pl2"),
        (".dat", "f1 B1 25", "[f1,B1] 25"),
        (".dat", "param flowlbd := f2 pl2 1 ;", "param: flowlbd := f2 pl2 1 f1 pl1 . ;"),
        (".dat", "param flowlbd := f2 pl2 1 ;", "param flowlbd: pl1 pl2 := f2 . 1 ;"),
        (".dat", ": sp1 sp2 :=\nf1  3  0.25\nf2  1  0.75", " (tr): f1 f2 := sp1 3 1 sp2 .25 .75"),
        (".dat", "sp1 sp2 :=\nf1  3  0.25\nf2  1  0.75", "sp1 := f1 3 f2 1 : sp2 := f1 .25 f2 .75"),
        (".dat", "maxspec: sp1 sp2 :=\nB1  2.5  1", "maxspec default 1 : sp1 sp2 := B1 2.5 ."),
        (".dat", "data;", "set INPOOLPATHS := (f1,pl1) (f1,pl2) (f2,pl1) (f2,pl2);"),
    ],
)
def test_other_ways_to_write_the_same_instance(load, suffix, old, new):
    assert load(suffix, edited(suffix, old, new)) == EXPECTED[suffix]


@pytest.mark.parametrize("suffix", EXPECTED)
def test_an_infinite_capacity_is_no_bound(load, suffix):
    assert load(suffix, re.sub(r"120(\.00)?", "INF", SAMPLES[suffix])).sources[0].upper is None


def test_ampl_joins_every_pool_to_every_blend_by_default(load):
    network = load(".dat", edited(".dat", "set OUTPOOLARCS", "#"))
    assert set(network.arcs) == {*NAMED.arcs, Arc("pl1", "B2", -15.5), Arc("pl2", "B1", -9)}


def test_ampl_names_may_differ_only_in_case(load):
    network = load(".dat", SAMPLES[".dat"].replace("f2", "F1"))
    assert [(source.name, source.upper) for source in network.sources] == [
        ("f1", 120),
        ("F1", 80.5),
    ]


def test_the_adjacency_table_decides_which_arcs_exist(load):
    network = load(".gms", edited(".gms", "1  1  0  1  0", "1  1  1  0  0"))
    assert set(network.arcs) ^ set(NUMBERED.arcs) == {Arc(1, 5, -3), Arc(1, 4, 0)}


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "message"),
    [
        (".dpp", "p min", "p max", 3, "write 'p min ARCS"),
        (".dpp", "p min", "c", 4, "before the nodes"),
        (".dpp", "c eof", "p min 7 6 2 2 2", 17, "give one line"),
        (".dpp", "min 7", "min 6", 16, "declares 6 arcs and the file holds 7"),
        (".dpp", "min 7", "min 8", 17, "declares 8 arcs and the file holds 7"),
        (".dpp", "7 6", "7 99999999999", 3, "from 0 to 10,000,000"),
        (".dpp", "6 2 2 2", "6 5 2 2", 3, "more than 6 nodes"),
        (".dpp", "6 2 2 2", "6 2 2 9999999", 4, "9,999,999 qualities"),
        (".dpp", "n 4 60.00", "n 3 60.00", 7, "node 3 is given twice"),
        (".dpp", "n 4 60.00", "n 4 0 60", 7, "pool 4 has 2 numbers"),
        (".dpp", "n 4 60.00", "x 4 60", 7, "starts with 'x'"),
        (".dpp", "80.50", "4", 5, "lower 5 and upper 4"),
        (".dpp", "80.50", "80,50", 5, "'80,50'"),
        (".dpp", "16.25", "1e999999999", 12, "exponent may be at most 10,000"),
        (".dpp", "16.25", "nan", 12, "'nan'"),
        (".dpp", "16.25", "2**3", 12, "'2**3'"),
        (".dpp", "a 3 4", "a 3 7", 13, "from 1 to 6"),
        (".dpp", "a 3 4", "a 3 3", 13, "not allowed"),
        (".dpp", "a 3 4", "a 5 4", 13, "not allowed"),
        (".dpp", "a 3 4", "a 3 1", 13, "not allowed"),
        (".dpp", "a 3 4", "a 1 3", 13, "arc (1, 3) is given twice"),
        (".dpp", "c eof", "c rank1hull-name 3 [1]", 17, "double quotes"),
        (".dpp", "c eof", "c rank1hull-name 3 4", 7, "node 4 is given twice"),
        (".gms", "$offtext", "", 36, "$ontext of line 1"),
        (".gms", "1*6", "1*9999999", 5, "data for every member"),
        (".gms", "1*6", "1*99999999", 5, "from 0 to 10,000,000"),
        (".gms", "5*6", "6*5", 7, "must rise"),
        (".gms", "5*6", "5*7", 7, "label 7"),
        (".gms", "5*6", "2, 5*6", 7, "both s and t"),
        (".gms", "s(i) / 1*2", "s(i) / 1", 25, "pool 2 has a quality"),
        (".gms", "1*6 /;", "1*6 /", 36, "no set s"),
        (".gms", "c(i,j)", "c(j,i)", 10, "use c(i,j)"),
        (".gms", "2   0.00  16.25", "2         16.25", 13, "3 values for 4 columns"),
        (".gms", "2  0  1  0  0\n", "", 16, "table a has nothing for row 2"),
        (".gms", "2  0  1  0  0", "2  0  2  0  0", 19, "from 0 to 1"),
        (".gms", "3  0  1  1  0", "3  1  1  1  0", 20, "not allowed"),
        (".gms", "2   0.00  16.25   0.00   0.00\n", "", 10, "row 2, column 4"),
        (".gms", "5  2.50  -0.30\n", "", 22, "row 5, column 1"),
        (".gms", "3  90.00", "", 30, "bu has nothing for node 3"),
        (".gms", "3  90.00", "3", 32, "a node and then its value"),
        (".gms", "3  90.00", "2  90.00", 32, "bu(2) is given twice"),
        (".gms", "16.25", "1e999999999", 13, "exponent"),
        (".gms", "$include model.gms", "bu('1') = 5;", 36, "give only the sets"),
        (".dat", "data;", "/*", 28, "comment of line 1"),
        (".dat", "data;", "let capacity[f1] := 3;", 1, "starts 'let'"),
        (".dat", "f1 f2 ;", "f1 f2", 4, "missing ';'"),
        (".dat", "pl1 pl2 ;", "pl1 f2 ;", 5, "'f2' is given twice"),
        (".dat", "lowcap", "lowcaps", 7, "'lowcaps' is unknown"),
        (".dat", "pl2    60       .", "pl2    60", 11, "give every row 5 entries"),
        (".dat", "pl2    60", "pl2    .", 7, "capacity['pl2'] has no value"),
        (".dat", "90       2      .", "90       2      4", 10, "member of INPUTS"),
        (".dat", "80.5", "4", 9, "lower 5 and upper 4"),
        (".dat", "16.25", "1e999999999", 9, "exponent"),
        (".dat", "(f2,pl2)", "(f2,B1)", 14, "member of POOLS"),
        (".dat", "(f2,pl2)", "(f2)", 14, "(tail,head)"),
        (".dat", "(f2,pl2)", "(f2,pl2) (f2,pl2)", 14, "given twice"),
        (".dat", "(pl2,pl1)", "(pl2,pl2)", 15, "not allowed"),
        (".dat", "f1 B1 25", "f2 B1 25", 19, "is on no arc"),
        (".dat", "f1 B1 25", "f1 B1 -25", 19, "lower 0 and upper -25"),
        (".dat", "f2  1  0.75", "f1  1  0.75", 22, "given twice"),
    ],
)
def test_an_inconsistent_file_is_refused_with_its_line(load, suffix, old, new, line, message):
    with pytest.raises(InvalidInputError, match=f"line {line}: .*{re.escape(message)}"):
        load(suffix, edited(suffix, old, new))


def test_defaults_cannot_stand_for_too_many_arcs(load):
    pools, blends = (" ".join(f"{letter}{i}" for i in range(4000)) for letter in "pb")
    text = f"set INPUTS; set SPECS; set INPOOLARCS;\nset POOLS := {pools}; set BLENDS := {blends};"
    with pytest.raises(InvalidInputError, match=r"line 2: .*16,000,000 pairs"):
        load(".dat", f"{text} param capacity default 1; param revenue default 1;")


def test_a_typed_file_that_stops_at_its_last_digit_reads_with_a_warning(tmp_path):
    path = tmp_path / "case.dpp"
    path.write_bytes(b"p min 1 2 1 1 0\nn 1 0 1\nn 2 0 1\na 1 2 -15")
    with pytest.warns(UserWarning, match=r"line 4: .*'-15'") as caught:
        network = read(path)
    assert network.arcs == (Arc(1, 2, -15),)
    assert caught[0].filename == __file__


def test_the_written_text(tmp_path):
    network = Network(
        [Source("well", [-0.025], lower=1, upper=100)],
        [Pool(2, upper=0)],
        [Terminal(7, upper=1e20, max_quality=[Fraction(1, 8)])],
        [("well", 2, 10), (2, 7, -0.5)],
    )
    write(network, tmp_path / "out.dpp")
    assert (tmp_path / "out.dpp").read_text().splitlines()[1:] == [
        "p min 2 3 1 1 1",
        'c rank1hull-name 1 "well"',
        "n 1 1 100 -0.025",
        "n 2 0",
        "c rank1hull-name 3 7",
        "n 3 0 100000000000000000000 0.125",
        "a 1 2 10",
        "a 2 3 -0.5",
        "c eof",
    ]


@pytest.mark.parametrize(
    ("group", "change", "message"),
    [
        ("sources", {"upper": None}, "source 1: it has no upper bound"),
        ("sources", {"qualities": ["1/3", 0]}, "source 1: its number 1/3"),
        ("pools", {"upper": None}, "pool 3: it has no upper bound"),
        ("pools", {"lower": 1}, "pool 3: it has the lower bound 1"),
        ("terminals", {"penalty": [None, 0]}, "terminal 5: it has a penalty"),
        ("terminals", {"min_quality": [0, None]}, "terminal 5: it has a min_quality"),
        ("terminals", {"max_quality": [1, None]}, "terminal 5: it has no max_quality[1]"),
        ("arcs", {"lower": 1}, "arc (1, 3): it has a bound"),
        ("arcs", {"upper": 0}, "arc (1, 3): it has a bound"),
        ("arcs", {"cost": 10**100_000}, "over 100,000 digits"),
    ],
)
def test_the_writer_refuses_what_it_would_lose(tmp_path, group, change, message):
    first, *rest = getattr(NUMBERED, group)
    path = tmp_path / "kept.dpp"
    path.write_text("kept")
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        write(replace(NUMBERED, **{group: [replace(first, **change), *rest]}), path)
    assert [(found, found.read_text()) for found in tmp_path.iterdir()] == [(path, "kept")]


def test_bad_arguments(tmp_path):
    for call, message in [
        (lambda: read(tmp_path / "absent.dpp"), "cannot read"),
        (lambda: read(tmp_path / "case.lp"), ".dpp, .gms, .dat"),
        (lambda: write(NUMBERED, tmp_path / "case.gms"), "must be one of .dpp"),
        (lambda: write(tmp_path / "case.dpp", NUMBERED), "give a Network"),
    ]:
        with pytest.raises(InvalidInputError, match=message):
            call()


def test_published_gams_and_dpp_files_agree(data):
    paths = sorted(data.glob("pooling/gms/*.gms"))
    assert paths
    for path in paths:
        assert read(path) == read(data / "pooling" / "dpp" / f"{path.stem}.dpp"), path.name


def test_published_dpp_files_are_written_back_number_for_number(data, tmp_path):
    def numbers(path):
        rows = [line.split() for line in path.read_text().splitlines() if line[0] != "c"]
        return [(row[0], [float(text) for text in row[1:] if text != "min"]) for row in rows]

    paths = sorted(data.glob("pooling/dpp/*.dpp"))
    assert paths
    for path in paths:
        write(read(path), tmp_path / "copy.dpp")
        assert numbers(tmp_path / "copy.dpp") == numbers(path), path.name


def test_published_ampl_files(data):
    for path in data.glob("pooling/ampl/*.dat"):
        pairs = re.findall(r"\((\w+),(\w+)\)", path.read_text())
        assert [(arc.tail, arc.head) for arc in read(path).arcs] == pairs
    network = read(data / "pooling" / "ampl" / "randstd11.dat")
    assert {Arc("f1", "pl4", 32), Arc("f1", "B1", 32 - 35)} <= set(network.arcs)
    assert network.nodes["f1"].qualities[:2] == (Fraction("53.77"), Fraction("22.26"))
    blend = network.nodes["B25"]
    assert (blend.upper, blend.min_quality[0], blend.max_quality[-1]) == (
        161,
        Fraction("52.26"),
        Fraction("68.12"),
    )
