"""The reader of encounter histories that collars and bands share."""

import pytest

from goosemodel import InputError
from goosemodel.tables import encounters
from goosemodel.tables.dialogue import Dialogue, Unanswered
from goosemodel.tables.headings import find_layout
from goosemodel.tables.reading import grids
from tests.tables import workbook

LIMITS = encounters.Limits(occasions=20, groups=4)


def read(content, **answers):
    dialogue = Dialogue({key.replace("_", "-"): x for key, x in answers.items()})
    opened = grids(content.encode() if isinstance(content, str) else content)
    if opened[0].mark_input is not None:
        return encounters.from_inp(opened[0].mark_input, dialogue, LIMITS)
    layout = find_layout(opened, encounters.WANTED, dialogue, turn=False)
    assert encounters.holds_histories(layout, dialogue)
    return encounters.from_table(layout, dialogue, LIMITS)


def records(content, label=None, **answers):
    found = read(content, **answers)
    rows = [(found.history(at), birds) for at, birds in enumerate(found.birds.tolist())]
    if label is None:
        return rows
    names = found.labels[label]
    return [(*row, names.names[code]) for row, code in zip(rows, names.codes, strict=True)]


@pytest.mark.parametrize(
    "content",
    [
        "glabel(1)=Males;\nglabel(2)=Females;\n1101 3 0;\n0110 0 2;\n",
        "proc title Geese, 1990s;\nproc chmatrix occasions=4 groups=2 etype=Live;\n"
        " glabel(1) = Males; glabel(2)=Females;\n time interval 1 1 1;\n"
        "/* a; b */ 1101 3 0 4.5;\n0110 0 2 3;\nproc estimate link=Sin;\nmodel={x};\nproc stop;",
        "GLABEL(1)=Males;GLABEL(2)=Females;\n1101\n  3 0;\n0110 0 /* two\nlines */ 2\n;",
        "glabel(1)=Males;\nglabel(2)=Females;\n11\n01 3 0;\n01\n10 0 2;\n",
        "History,Males,Females\n1101,3,0\n0110,0,2\n",
        "Enc,Count,Group\n1101,3,Males\n0110,2,Females\n",
        "Group,2020,2021,2022,2023,N\nMales,1,1,0,1,3\nFemales,0,1,1,0,2\nTotal,1,2,1,1,5\n",
        "Group,t1,t2,t3,t4,N\nMales,x,x,,x,3\nFemales,,x,x,,2\n",
        "Group,Jan,Feb,Mar,Apr,N\nMales,Y,Y,N,Y,3\nFemales,NA,Y,Y,N,2\n",
        workbook(
            S=[
                ["Group", 2020, 2021, 2022, 2023, "N"],
                ["Males", 1, 1, 0, 1, 3],
                ["Females", 0, 1, 1, 0, 2],
            ]
        ),
    ],
    ids=range(10),
)
def test_each_form_gives_the_same_records(content):
    assert records(content, "group") == [("1101", 3, "Males"), ("0110", 2, "Females")]


def test_dots_codes_and_losses_come_as_written():
    assert records("A.B0 2;\n0BB0 -1;\n") == [("A.B0", 2), ("0BB0", -1)]
    assert records("ch\n1.01\n.110\n") == [("1.01", 1), (".110", 1)]


def test_a_file_may_declare_its_kind_and_intervals():
    found = read("proc chmatrix occasions=3 etype=Live;time interval 1 .5;\n110 1;\n011 1;")
    assert (found.declared, found.intervals) == ("live", (1, 0.5))


def test_years_are_headings_whatever_is_beside_them():
    found = read("Neck,2020,2021,2023\nK1,1,0,1\nK2,0,1,1\n")
    assert found.occasions == ("2020", "2021", "2023")
    assert records("2020,2021,2023\n1,0,1\n0,1,1\n") == [("101", 1), ("011", 1)]


def test_what_a_table_leaves_open_is_asked():
    text = "Bird,2020,2021,2022\nA,1,,1\nB,,1,0\n"
    with pytest.raises(Unanswered, match="C2 has no 0 or 1"):
        read(text)
    assert records(text, empty_period="not-looked-for") == [("1.1", 1), (".10", 1)]
    with pytest.raises(Unanswered, match="drop the zeros"):
        read("ch\n1101\n101\n")
    assert records("ch\n1101\n101\n", dropped_zeros="yes") == [("1101", 1), ("0101", 1)]


def test_a_record_knows_its_place():
    assert (
        str(read("/* c */\n110 0 1;\n\n011 2 1;\n", groups="2").refuse(2, "No.")) == "Line 4: No."
    )
    assert str(read("Sex,ch\nF,110\nM,011\n").refuse(1, "No.")) == "Cell B3 (ch): No."


@pytest.mark.parametrize(
    ("content", "pairs", "known_fates"),
    [
        ("1100 5;1001 3;1000 50;0011 4;0010 60;", True, False),
        ("101001 5;100000 30;001100 2;", True, False),
        ("101010 9;101100 3;110000 2;001010 4;", True, True),
        ("1100 5;0110 3;1000 50;", False, False),
        ("1110 5;1000 50;", False, False),
        ("11000 5;10000 50;", False, False),
    ],
)
def test_live_dead_pairs_are_told_from_live_histories(content, pairs, known_fates):
    found = read(content)
    assert (found.could_be_pairs(), found.look_like_known_fates()) == (pairs, known_fates)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Nest Survival Group=1;\n/* 1 */ 1 10 12 1 1;\n", "nest-survival"),
        ("/* 1 */ 1 10 12 1 1 0.5;\n/* 2 */ 4 28 28 0 1 0.7;\n", "nest-survival"),
        ("FirstFound,LastPresent,LastChecked,Fate\n1,10,12,1\n4,28,28,0\n", "nest-survival"),
        ("known fate group=1;\n20 1;\n19 0;\n", "known-fate"),
        ("proc chmatrix occasions=2 etype=Known;\n1010 1;\n", "known-fate"),
        ("1" * 21 + " 1;\n", "21 periods. Give from 2 to 20"),
        ("110 1 0 0 0 0 0;\n011 0 0 0 0 0 1;\n", "more than 4 groups"),
        ("110 1\n101 1;\n011 1;\n111 1;\n", "Line 1.*semicolon"),
        ("ch\n1.1E+17\n1.01E+17\n", "A2.*rounded this history"),
    ],
    ids=range(9),
)
def test_a_refusal_names_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("text", ["Counts 2019;\nYear;Count\n2019;5\n", "Year;Count;\n2019;5;\n"])
def test_a_table_with_semicolons_is_no_mark_file(text):
    assert grids(text.encode())[0].mark_input is None
