"""Every reader of files, with good files for the property tests and the fuzzer to damage."""

import base64
import zlib
from functools import partial

import numpy as np

from goosemodel import InputError, Scenario
from goosemodel.data import example_file
from goosemodel.storage import files, links
from goosemodel.tables.bands.reading import read_bands
from goosemodel.tables.bands.records import Records, read_bandings
from goosemodel.tables.bands.rewards import read_rewards
from goosemodel.tables.bands.tabulate import tabulate
from goosemodel.tables.bands.yearly import read_yearly
from goosemodel.tables.collars.reading import read_flocks, read_periods, read_sightings
from goosemodel.tables.counts import adding, read_counts
from goosemodel.tables.nests.reading import read_nests
from goosemodel.tables.reading import attempt, grids
from goosemodel.tables.sites import is_counts_by_site, read_sites
from tests import banding
from tests.support import FIXTURES
from tests.tables import workbook

_RNG = np.random.default_rng(1)
_BANDED = banding.matrices(_RNG, {"adult": 0.7}, {"adult": 0.1}, banded=25, years=3)
_BANDINGS = banding.bandings(_BANDED)
_RECOVERIES = banding.export(banding.records(_BANDED, _RNG))
_SCENARIOS = [path.read_bytes() for path in sorted((FIXTURES / "saved").glob("*.scenario.json"))]

WORDS = [
    *(x.encode() for x in ',;\t\n\r" .-/%:*()[]{}'),
    *b"0 1 -1 99 1e999 1e-999 nan inf null true 1.234 1,234 9999 2019-20 31/2/20 n/a Total".split(),
    *b"/* */ Year Count Site Age young Date history group= \xff\xfe \x00 \xef\xbb\xbf".split(),
    *(x.encode() for x in "²½٣−İ"),
    b"ditto",
    b"oiled",
    b"9" * 30,
    b"9" * 5000,
]


def answering(reader, source):
    """Read it as a visitor would who answers each question, sometimes first and sometimes last.

    Returns the result and the account of it, or raises the last refusal.
    """
    answers = {}
    for _ in range(8):
        found, refusal, dialogue = attempt(reader, source, answers)
        waiting = [x for x in dialogue.asked.values() if x.answer is None and x.key not in answers]
        if found is not None:
            return found, found.account(dialogue)
        if not waiting or not waiting[0].options:
            break
        options = list(waiting[0].options)
        answers[waiting[0].key] = options[-(len(options[0]) % 2)]
    raise refusal


def _own_errors(read):
    def quietly(content):
        try:
            return read(content)
        except InputError as error:
            return error

    return quietly


def _link(content):
    return links.from_token("1." + base64.urlsafe_b64encode(zlib.compress(content)).decode())


def _counts(content):
    found, account = answering(read_counts, content)
    return adding.with_table(Scenario(population=1), found, "", add=False), account


def _sites(content):
    is_counts_by_site(grids(content))
    return answering(read_sites, content)


def _exports(recoveries, bandings):
    records, banded = answering(read_bands, recoveries)[0], answering(read_bandings, bandings)[0]
    if isinstance(records, Records):
        return answering(lambda _, dialogue: tabulate(records, banded, dialogue), None)
    return records


_READERS = {
    "scenario": (files.from_bytes, _SCENARIOS),
    "link": (_link, _SCENARIOS),
    "link text": (
        lambda content: links.from_token(content.decode("latin-1")),
        [links.to_token(Scenario(population=5)).encode()],
    ),
    "counts": (
        _counts,
        [
            b"Pond\nYear;Site;Adults;Goslings;Harvest rate\n2019-20;a;1.200,5;4;5%\n2021;a;9;-;\n",
            b'Date,Count,SE,Removed\n6/15/2019,"1,200",9,0\n6/20/2020,90,n/a,5\nTotal,1290,,\n',
            b"Mill\nSpecies,County,X2019,X2020,X2021\ng,a,5,6,7\ng,b,9,,8\ng,Both,14,6,15\n",
            b"Day,Snow\n1,2\n\nYear,County,N\n2019,a,5\n2019,b,cw\n2020,a,6\n2020,b,9\n2021,a,0\n",
            b"Year,East,West,Total\n2019,5,,5\n2020,6,9,15\n2020,,8,8\n",
            b"Year\t2019\t2020\t2021\nCount\t5\t6\t7\n",
            workbook(Counts=[["Year", "Count"], [2019, 5], [2020, 6]]),
            (FIXTURES / "tables" / "counts.xls").read_bytes(),
        ],
    ),
    "nests": (
        partial(answering, read_nests),
        [
            (FIXTURES / "nest-log.csv").read_bytes(),
            b"Date,Site,Nest,Eggs,Action,County\n4/13/24,a,1,5,removed,X\nditto,b,01,4,,\n"
            b"5/14/24,a,1.0,3,done,Y\n,,,2,oiled,\n4/15/24,a,9,,not oiled,\nTotal,,,14,,\n",
            b"Date;Nest #;Eggs;# oiled\n2025-04-01;A1;4;4\n2025-04-09;a-1;6;2\n2025-04-09;-;0;\n",
        ],
    ),
    "sites": (
        _sites,
        [
            example_file("sites-template.csv"),
            b"Park;Count;Goslings;Type;Reach (%);Round-ups allowed;per_nest\n"
            b"a;1.200,5;4;marsh;0,6;x;$20\nb;9;0;farm;60;;\nTotal;1209,5;;;;;\n",
            b'Year,Name,Adults,Goal,Methods\n2025,a,5,2,"nests, no killing"\n2024,b,0,,all\n',
        ],
    ),
    "recoveries": (
        partial(answering, read_bands),
        [b"Group,Age,Year banded,Banded,2021,2022\na,adult,2021,90,5,3\na,adult,2022,80,,6\n"],
    ),
    "recoveries .inp": (
        partial(answering, read_bands),
        [b"/* 1990 */ recovery matrix group=1;\n5 3 1;\n6 2;\n4;\n100 90 80;\n"],
    ),
    "live/dead": (
        partial(answering, read_bands),
        [
            b"glabel(1)=Adults; glabel(2)=Young;\n1100 5 6;\n1001 3 2;\n1000 40 30;\n0011 4 5;\n",
            b"ch,freq,age\n1100,5,adult\n1001,3,young\n1000,40,adult\n",
        ],
    ),
    "download": (
        partial(answering, read_bands),
        [banding.download(_BANDED, banding.records(_BANDED, _RNG)).to_csv(index=False).encode()],
    ),
    "export": (partial(_exports, bandings=_BANDINGS), [_RECOVERIES]),
    "bandings": (partial(_exports, _RECOVERIES), [_BANDINGS]),
    "yearly": (
        partial(answering, read_yearly),
        [
            b"Year,Harvest,Harvest SE,Reporting rate,Snow\n2020,900,40,0.7,1\n2021,800,30,0.8,2\n",
            b"Year,Country,Harvest,Age ratio\n2020,a,300,2\n2020,b,500,0.5\n",
        ],
    ),
    "rewards": (
        partial(answering, read_rewards),
        [b"Population,Reward,Banded,Recovered\na,0,500,30\na,$100,200,20\n"],
    ),
    "sightings": (
        partial(answering, read_sightings),
        [
            b"Bird,Sex,Date marked,Date,Region,Flock,Read by,Second mark seen\n"
            b"A1,F,2020-07-01,2020-11-03,N,1,collar,yes\nB2,M,1 Jul 2020,13/1/2021,S,2,leg,no\n",
            b"Bird,Sex,Nov 2020,Feb 2021,Nov 2021\nA,F,1,.,D\nB,M,x,,1\nA,F,0,1,0\n",
            b"Bird,Date marked,Date\nA,2020-07-01,44200\nB,2020-07-01,\n",
            b"1010 Female\n0111 Male\n1000 Male\n",
            b"History,Sex,Frequency\n1101,F,3\n0110,M,2\n",
        ],
    ),
    "histories .inp": (
        partial(answering, read_sightings),
        [
            b"/* a */ 1101 1 0;\n0110 0 2;\n1000 -1 0;\n",
            b"glabel(1)=a;glabel(2)=b;time interval 1 .5;\n1.1 2 0;\n120 0 -3;\n",
        ],
    ),
    "flocks": (
        partial(answering, read_flocks),
        [b"Date,Region,Flock,Flock size,Collars\n2020-11-03,N,1,120,9\n2020-11-09,S,2,80,4\n"],
    ),
    "periods": (
        partial(answering, read_periods),
        [b"From,To\n2020-11-01,2020-11-30\n2021-01-01,2021-01-31\n"],
    ),
}
READERS = {name: (_own_errors(read), seeds) for name, (read, seeds) in _READERS.items()}
"""Each gives a result, or returns the ``InputError`` that refused it. Any exception is a bug."""
