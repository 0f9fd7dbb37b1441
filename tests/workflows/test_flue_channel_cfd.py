import numpy as np
import pytest

from boilerlab.cases.solver import written_times
from boilerlab.physics.gas import Gas
from boilerlab.postproc.case import SolvedCase
from boilerlab.postproc.stream import Stream
from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.single.solving import draw, solve

pytestmark = pytest.mark.openfoam
SHORT = {"rows": 3}


def solved(folder, values):
    result = solve("flue-channel", values, folder)
    assert result.good, result.reason
    return result, SolvedCase(folder, written_times(folder)[-1])


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("short"), SHORT)


@pytest.fixture(scope="module")
def wilcox(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("wilcox"), SHORT | {"turbulence_model": "kOmega"})


def test_the_default_channel_closes_its_energy_by_cantera_s_own_enthalpies(tmp_path):
    result, _ = solved(tmp_path, {})
    gas, inputs, outputs = Gas.parse(result.inputs["gas"]), result.inputs, result.outputs
    flow = gas.density(inputs["gas_temperature"]) * 8.0 * (0.048 - 0.019 + 0.029)
    given_up = flow * (gas.enthalpy(inputs["gas_temperature"]) - gas.enthalpy(outputs["exit_temperature"]))
    assert outputs["free_tube_heat"] + outputs["panel_tube_heat"] + outputs["fin_heat"] == pytest.approx(
        given_up, rel=0.005
    )
    assert np.sum(result.curves["free_tube_heat_flux_by_row"]) * np.pi * 0.038 == pytest.approx(
        outputs["free_tube_heat"], rel=0.002
    )
    assert not result.warnings


@pytest.mark.parametrize(("run", "tolerance"), [("wilcox", 0.002), ("short", 0.02)])
def test_the_forces_behind_the_pressure_drop_balance_the_momentum(request, run, tolerance):
    """Gauss's pressure gradient conserves momentum. The least-squares one, with SST, does so only as cells shrink."""
    _, case = request.getfixturevalue(run)
    stream, ends = Stream(case, case.conditions["gas"]), ("inlet", "outlet")
    on_walls = sum(stream.force(name)[0] for name in (*case.conditions["cooled"], *case.conditions["hot"], "duct"))
    pushed = (case.on("inlet", "p") - case.on("outlet", "p").mean()) @ case.patches["inlet"].areas
    carried_out = sum(case.on(name, "phi") @ case.on(name, "U")[:, 0] for name in ends)
    assert on_walls == pytest.approx(pushed - carried_out, rel=tolerance)


def test_plates_cost_more_pressure_than_they_gain_heat(short, tmp_path):
    with_plates, without = short[0].outputs, solved(tmp_path, SHORT | {"plate_width": 0})[0].outputs
    heat, pressure = (with_plates[name] / without[name] for name in ("heat", "pressure_drop"))
    assert 1.2 < heat < pressure


def test_radiation_adds_heat_as_the_hand_network_does_and_is_conserved(short, tmp_path):
    result, case = solved(tmp_path, SHORT | {"radiation": True})
    gain = result.outputs["heat"] - short[0].outputs["heat"]
    by_hand = [hand("flue-channel", SHORT | {"radiation": on}).outputs["heat"] for on in (False, True)]
    assert gain == pytest.approx(by_hand[1] - by_hand[0], rel=0.4)
    assert result.outputs["cover_temperature"] < short[0].outputs["cover_temperature"] - 50
    convected = Stream(case, case.conditions["gas"]).heat("cover")
    assert -case.on("cover", "qr") @ case.patches["cover"].areas == pytest.approx(convected, rel=0.01)


def test_pictures_show_the_fields(short, tmp_path):
    from matplotlib.image import imread

    pictures = draw(short[1].folder, tmp_path)
    assert [picture.stem for picture in pictures] == ["temperature", "velocity", "pressure"]
    for picture in pictures:
        above_the_legend = imread(picture)[:-100]
        assert len(np.unique(above_the_legend.reshape(-1, above_the_legend.shape[2]), axis=0)) > 100


def test_wilcox_s_model_starts_from_rest_and_gives_more_heat_than_sst(short, wilcox):
    """It has no limiter on the turbulence made at stagnation points."""
    assert 1 < wilcox[0].outputs["nusselt"] / short[0].outputs["nusselt"] < 1.5
