import math
import warnings

import fluids
import ht
import numpy as np
import pytest

from boilerlab.physics import correlations as c
from boilerlab.physics.correlations import CORRELATIONS, OutOfRangeWarning

pytestmark = pytest.mark.filterwarnings("error")
TYPICAL = {
    "prandtl": 0.7,
    "layout": "staggered",
    "transverse": 1.5,
    "longitudinal": 1.25,
    "relative_length": 50.0,
    "nusselt": 60.0,
    "friction_factor": 0.1,
    "kilowatts": 500.0,
    "length": 1.68,
    "slenderness": 1.9,
    "bouguer": 0.3,
    "sigma_over_xi": 1.0,
    "twist_ratio": 4.0,
    "thickness_ratio": 0.03,
    "pitch_ratio": 1.5,
    "wire_ratio": 0.08,
}
BOUNDS = [
    (name, variable, bound, step)
    for name, entry in CORRELATIONS.items()
    for variable, limits in entry.ranges.items()
    for bound, step in zip(limits, (0.99, 1.01), strict=True)
    if 0 < bound < math.inf
]


def typical(entry):
    low, high = entry.ranges.get("reynolds", (1, math.inf))
    values = TYPICAL | {"reynolds": min(max(1.2e4, 1.1 * low), 0.9 * high)}
    return {name: values[name] for name in entry.arguments if name in values}


@pytest.mark.parametrize("name", CORRELATIONS)
def test_each_describes_itself_takes_arrays_and_refuses_nonsense(name):
    entry = CORRELATIONS[name]
    assert all([entry.equation, entry.length, entry.velocity, entry.temperature, entry.source])
    arguments, first = typical(entry), entry.arguments[0]
    values = [arguments[first], 1.05 * arguments[first]]
    assert entry(**arguments | {first: values}) == pytest.approx([entry(**arguments | {first: v}) for v in values])
    with pytest.raises(ValueError, match=f"{first} = -1 is impossible"):
        entry(**arguments | {first: -1.0})


@pytest.mark.parametrize(("name", "variable", "bound", "step"), BOUNDS)
def test_crossing_a_bound_warns_and_names_it(name, variable, bound, step):
    entry = CORRELATIONS[name]
    beyond = typical(entry) | {variable: bound * step}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.isfinite(entry(**beyond))
    assert (variable, bound) in [(each.message.variable, each.message.bound) for each in caught]
    assert not entry.covers(**beyond)
    assert entry.covers(**beyond | {variable: bound})


def test_the_flue_channel_formulas_give_the_sources_numbers():
    assert c.plates_nusselt(11500, 0.67) == pytest.approx(87, abs=0.5)
    assert c.analogy_nusselt(11500, 0.67) == pytest.approx(52, abs=0.5)
    assert c.bank_nusselt(1e5) == pytest.approx(350)
    assert c.plates_friction(1e4) == pytest.approx(0.24 * 10**-0.72)
    assert c.panel_friction(10**4.5) == pytest.approx(0.318 * 10**-0.81)
    # The source prints 2.77 and 1.9 for the gain over a pipe. Its own formula has the same fall, but is 13 % higher.
    gain = c.plates_nusselt([5000, 20000], 0.67) / c.dittus_boelter.function(np.array([5000, 20000]), 0.67)
    assert gain[0] / gain[1] == pytest.approx(2.77 / 1.9, rel=0.005)
    assert gain == pytest.approx([1.133 * 2.77, 1.133 * 1.9], rel=0.01)


def test_merit_is_one_for_a_pipe_and_follows_its_definition():
    nusselt, friction = c.dittus_boelter(2e4, 0.7), c.blasius(2e4)
    assert c.merit([nusselt, 4 * nusselt], [friction, 16 * friction], 2e4, 0.7) == pytest.approx([1, 2])


def test_lukyanov_gives_the_turboterm_its_share_of_heat():
    assert c.lukyanov(500, 1.68, 1.68 / 0.884) == pytest.approx(0.616, abs=0.001)
    assert c.lukyanov_through_flow(1e4, 0.1, 16, 2) == pytest.approx(1 / (1 + 0.172 * 10**2.2 * 10**0.86 / 8))


@pytest.mark.parametrize(("reynolds", "prandtl"), [(1e4, 0.7), (1e5, 5.0)])
def test_pipe_formulas_match_ht_and_fluids(reynolds, prandtl):
    assert c.dittus_boelter(reynolds, prandtl) == pytest.approx(ht.turbulent_Dittus_Boelter(reynolds, prandtl))
    cooling = ht.turbulent_Dittus_Boelter(reynolds, prandtl, heating=False)
    assert c.dittus_boelter_cooling(reynolds, prandtl) == pytest.approx(cooling)
    assert c.blasius(reynolds) == pytest.approx(fluids.Blasius(reynolds))
    assert c.petukhov(reynolds) == pytest.approx(fluids.friction_factor(reynolds), rel=0.02)
    developed = ht.turbulent_Gnielinski(reynolds, prandtl, c.petukhov(reynolds))
    assert c.gnielinski(reynolds, prandtl, [math.inf, 8]) == pytest.approx([developed, 1.25 * developed])


def test_laminar_flow_has_the_exact_values_and_hausens_entry():
    assert c.laminar_nusselt(1000, 0.7) == 3.657
    assert c.laminar_friction(1000) == pytest.approx(0.064)
    assert c.laminar_nusselt(1000, 0.7, 20) == pytest.approx(
        ht.laminar_entry_thermal_Hausen(1000, 0.7, 20, 1), rel=1e-3
    )


def test_any_regime_is_laminar_then_bridged_then_turbulent():
    nusselt, friction = c.gnielinski(4000, 0.7), c.petukhov(4000)
    reynolds = [1000, 2300, 3150, 4000, 5e4]
    expected = [3.657, 3.657, (3.657 + nusselt) / 2, nusselt, c.gnielinski(5e4, 0.7)]
    assert c.pipe_nusselt(reynolds, 0.7) == pytest.approx(expected)
    expected = [0.064, 64 / 2300, (64 / 2300 + friction) / 2, friction, c.petukhov(5e4)]
    assert c.pipe_friction(reynolds) == pytest.approx(expected)


@pytest.mark.parametrize("rows", [1, 2, 5, 10, 20])
@pytest.mark.parametrize(
    ("layout", "reynolds"),
    [*(("staggered", re) for re in (50, 700, 1e4, 5e5)), *(("inline", re) for re in (50, 1e4, 5e5))],
)
def test_zukauskas_matches_ht_on_each_branch(layout, reynolds, rows):
    longitudinal = 1.05 if layout == "staggered" else 1.5  # ht tells the layout by the pitches
    expected = ht.Nu_Zukauskas_Bejan(reynolds, 0.7, rows, longitudinal, 1.5, Pr_wall=0.8)
    found = c.zukauskas(
        reynolds, 0.7, layout=layout, transverse=1.5, longitudinal=longitudinal, rows=rows, wall_prandtl=0.8
    )
    assert found == pytest.approx(expected, rel=0.002)


def test_zukauskas_is_right_where_ht_is_not():
    pitches = {"transverse": 1.5, "longitudinal": 1.5}
    assert c.zukauskas(500, 0.7, layout="inline", **pitches) == pytest.approx(10.2, abs=0.05)
    assert c.zukauskas(1e5, 1.0, layout="staggered", **pitches) == pytest.approx(350)
    assert c.zukauskas(1e5, 1.0, layout="staggered", transverse=3, longitudinal=1) == pytest.approx(400, rel=0.01)
    with pytest.raises(ValueError, match="use staggered or inline"):
        c.zukauskas(500, 0.7, layout="square", **pitches)


@pytest.mark.parametrize("transverse", [1.25, 1.5, 2, 3])
@pytest.mark.parametrize("longitudinal", [1.25, 1.5, 2, 3])
def test_grimison_matches_hts_table_in_line(transverse, longitudinal):
    tables, (row, column) = ht.conv_tube_bank, map([1.25, 1.5, 2, 3].index, (longitudinal, transverse))
    factor, exponent = tables.Grimison_C1_aligned[row][column], tables.Grimison_m_aligned[row][column]
    found = c.grimison(1e4, 0.7, layout="inline", transverse=transverse, longitudinal=longitudinal)
    assert found == pytest.approx(1.13 * factor * 1e4**exponent * 0.7 ** (1 / 3))


def test_grimison_matches_hts_table_staggered():
    # Its table, since its function swaps the two pitches.
    across, along, factor, exponent = (
        np.array(getattr(ht.conv_tube_bank, f"Grimson_{name}_staggered")) for name in ("ST", "SL", "C1", "m")
    )
    found = c.grimison(1e4, 0.7, layout="staggered", transverse=across, longitudinal=along)
    assert found == pytest.approx(1.13 * factor * 1e4**exponent * 0.7 ** (1 / 3))


@pytest.mark.parametrize(("layout", "first_row"), [("staggered", 0.68), ("inline", 0.64)])
def test_grimison_between_pitches_and_for_few_rows(layout, first_row):
    ends = c.grimison(1e4, 0.7, layout=layout, transverse=[1.5, 2], longitudinal=1.5)
    found = c.grimison(1e4, 0.7, layout=layout, transverse=1.75, longitudinal=1.5, rows=[1, 10, 50])
    assert found == pytest.approx(ends.mean() * np.array([first_row, 1, 1]))


def test_grimison_in_line_has_its_own_least_pitch():
    with pytest.warns(OutOfRangeWarning, match=r"longitudinal = 1\.1 is below its lower bound of 1\.25"):
        c.grimison(1e4, 0.7, layout="inline", transverse=1.5, longitudinal=1.1)


@pytest.mark.parametrize(("layout", "transverse", "longitudinal"), [("staggered", 2, 1.6), ("inline", 1.5, 1.5)])
@pytest.mark.parametrize("reynolds", [1e3, 1e4, 1e5])
def test_the_pressure_drop_matches_ht_on_the_charted_curves(layout, transverse, longitudinal, reynolds):
    expected = ht.dP_Zukauskas(reynolds, 1, transverse, longitudinal, 1, rho=2, Vmax=1)
    found = c.zukauskas_euler(reynolds, layout=layout, transverse=transverse, longitudinal=longitudinal)
    assert found == pytest.approx(expected, rel=0.02)


def test_the_pressure_drop_lies_between_the_charted_curves():
    pitches = np.linspace(1.5, 2.5, 11)
    assert (np.diff(c.zukauskas_euler(1e4, layout="staggered", transverse=pitches, longitudinal=pitches)) < 0).all()
    with pytest.warns(OutOfRangeWarning, match="transverse = 3 is above"):
        c.zukauskas_euler(1e4, layout="staggered", transverse=3, longitudinal=2)


def test_the_narrowest_section_is_across_the_flow_or_on_the_diagonals():
    assert c.velocity_ratio(layout="inline", transverse=3, longitudinal=1.1) == pytest.approx(1.5)
    assert c.velocity_ratio(layout="staggered", transverse=1.5, longitudinal=1.5) == pytest.approx(3)
    assert c.velocity_ratio(layout="staggered", transverse=2.4, longitudinal=0.9) == pytest.approx(
        2.4
    )  # a 3-4-5 triangle
    with pytest.raises(ValueError, match="touch"):
        c.velocity_ratio(layout="staggered", transverse=1.2, longitudinal=0.5)
