"""The life-stage analysis, and its wording."""

import numpy as np
import pytest
from hypothesis import given

from goosemodel import sensitivity
from goosemodel.engine.draws import draw_rates
from goosemodel.engine.matrix import Matrix
from goosemodel.engine.model import build_model
from goosemodel.reporting.sensitivity import drivers
from goosemodel.scenario.parameters import RATES
from tests.support import NO_MANAGEMENT, new_jersey, scenarios


@pytest.mark.parametrize("preset", ["nj-urban", "nj-rural"])
def test_survival_leads_as_the_paper_finds(preset):
    result = sensitivity(new_jersey(preset=preset))
    assert sum(result.group_share.values()) == pytest.approx(1)
    assert result.group_share["survival"] > 0.5
    assert result.ranks_first["adult_survival"] > 0.99
    assert drivers.headline(result).startswith("Adult survival matters most")


def test_first_ranks_match_elasticities_from_each_matrixs_eigenvalues():
    scenario = new_jersey(
        runs=150,
        rates={"adult_survival": 0.4, "breeding_propensity": [0.6, 0.8, 1, 1, 1, 1]},
        current={"cull": {"rate": 0.3, "sd": 0.1}},
    )
    model = build_model(scenario, scenario.find_plan()).sites[0]
    drawn = model.one_random_year(draw_rates(scenario))

    def growth(values):
        values = values | {"cull_young": values["cull"]}
        return np.abs(np.linalg.eigvals(Matrix.of(values, model.breeding_propensity).dense())).max()

    firsts = dict.fromkeys([*RATES, *NO_MANAGEMENT], 0)
    for run in range(scenario.runs):
        values = {name: np.broadcast_to(x, scenario.runs)[run] for name, x in drawn.items()}
        nudged = {name: growth(values | {name: values[name] * 1.000001}) for name in firsts}
        sizes = {name: abs(found - growth(values)) for name, found in nudged.items()}
        for name, size in sizes.items():
            firsts[name] += (size > max(sizes.values()) * 0.99999) / scenario.runs
    assert sum(0 < firsts[name] < 1 for name in ("adult_survival", "nest_success", "cull")) == 3
    assert sensitivity(scenario).ranks_first == pytest.approx(firsts)


@given(scenarios())
def test_any_scenario_is_put_in_words(scenario):
    result = sensitivity(scenario)
    texts = [drivers.headline(result), drivers.key_figures(result), drivers.table(result).rows()]
    assert "nan" not in str(texts)
