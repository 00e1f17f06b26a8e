"""Linked sites for the tests. They ask what their rates imply, until they are updated."""

from tests.programs import UNMANAGED
from tests.support import by_rates

NEW_JERSEY = {
    "objective": 41000,
    "sites": [
        {"name": "Urban", "preset": "nj-urban", "population": 40416.5},
        {"name": "Rural", "preset": "nj-rural", "population": 40416.5},
    ],
    "movement": [
        {"from": "Urban", "to": "Rural", "young": 0.1, "adults": 0.02},
        {"from": "Rural", "to": "Urban", "young": 0.1, "adults": 0.02},
    ],
    "plans": [{"name": "Towns cull", "nest_treatment": 0.2, "sites": {"Urban": {"cull": 0.15}}}],
}
PARKS = [
    {"name": "Lake", "population": 300, "nest_reach": 0.6},
    {"name": "Pond", "population": 120, "methods": ["nest_treatment"], "objective": 60},
    {"name": "Farm", "population": 80, "preset": "nj-rural", "costs": {"cull_fixed": 400}},
]


def state(**keys):
    return by_rates(**{"runs": 1000, **NEW_JERSEY, **keys})


def parks(**keys):
    usual = {"name": "Three parks", "sites": PARKS, "mixing": "some", "current": UNMANAGED}
    usual |= {"objective": 300, "start_year": 2027, "years": 6, "runs": 400, "refill": 0.1}
    return by_rates(**usual | keys)
