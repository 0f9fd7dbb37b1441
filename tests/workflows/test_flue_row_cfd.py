"""The periodic row in real OpenFOAM, against an exact answer and against a long channel."""

from dataclasses import replace

import numpy as np
import pytest

from boilerlab.cases._periodic_flow import PeriodicFlow, write_periodic_flow
from boilerlab.geometry.mesh import Extrusion, Mesh
from boilerlab.physics.gas import AIR
from boilerlab.postproc._periodic_flow import Period, similar_jump
from boilerlab.workflows import SolveOptions, draw, solve
from boilerlab.workflows.parts.flue_row._steady import solve_periodic
from boilerlab.workflows.single.case_running import complete_case


def plane_channel(length, along, across):
    x, y = np.meshgrid(np.linspace(0, length, along + 1), np.linspace(0, 1, across + 1), indexing="ij")
    node = np.arange(x.size).reshape(x.shape)
    cells = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=2).reshape(-1, 4)
    lines = {"upstream": node[0], "downstream": node[-1], "floors": node[:, 0], "roofs": node[:, -1]}
    patches = {name: np.column_stack([line[:-1], line[1:]]) for name, line in lines.items()}
    return Mesh(np.column_stack([x.ravel(), y.ravel()]), cells, patches, {"gas": np.arange(len(cells))}, Extrusion())


@pytest.mark.openfoam
@pytest.mark.parametrize(("cooled", "exact"), [(("floors", "roofs"), 7.541), (("floors",), 4.861)])
def test_a_laminar_plane_channel_has_the_exact_nusselt_number_and_friction(tmp_path, cooled, exact):
    """Shah and London's values, on the hydraulic diameter. A uniform flux would give 8.235 and 5.385."""
    mesh, insulated = plane_channel(2.0, 8, 30), tuple({"floors", "roofs"} - set(cooled))
    flow = PeriodicFlow(
        length=2,
        width=1,
        diameter=2,
        reynolds=400,
        prandtl=0.7,
        turbulence_model="laminar",
        cooled=cooled,
        insulated=insulated,
    )
    plan = replace(write_periodic_flow(tmp_path, mesh, flow), max_iterations=3000, check_every=50)
    complete_case(tmp_path, plan, part="plane", fidelity="coarse", design={}, cells=mesh.cell_count)
    result = solve_periodic(tmp_path, plan, flow, SolveOptions(tolerance=3e-4))
    assert result.good, result.reason
    assert result.outputs["nusselt"] == pytest.approx(exact, rel=0.005)
    assert result.outputs["friction_factor"] * 400 == pytest.approx(96, rel=0.005)


@pytest.mark.openfoam
def test_the_row_is_a_deep_row_of_a_long_nearly_isothermal_channel(tmp_path):
    given = {"rows": 12, "gas": "air", "gas_temperature": 360, "wall_temperature": 354, "velocity": 2}
    channel = solve("flue-channel", given, tmp_path / "channel", SolveOptions(tolerance=0.003))
    row = solve("flue-row", {name: channel.outputs[name] for name in ("reynolds", "prandtl")}, tmp_path / "row")
    assert channel.good and row.good
    # Deep in the channel, the heat falls from row to row by the same factor as the excess temperature does.
    tubes = (
        np.pi
        * 0.038
        * (
            np.array(channel.curves["free_tube_heat_flux_by_row"])
            + np.divide(channel.curves["panel_tube_heat_flux_by_row"], 2)
        )
    )
    heats = tubes * channel.outputs["heat"] / tubes.sum()
    capacity = AIR.density(360) * 2 * 0.058 * AIR.heat_capacity(358)
    excess = 6 - np.cumsum(heats) / capacity
    units = np.log(excess[4] / excess[10]) / 6
    assert row.outputs["transfer_units"] == pytest.approx(units, rel=0.03)
    assert [path.name for path in draw(tmp_path / "row", tmp_path / "pictures")] == ["temperature.png", "velocity.png"]


@pytest.mark.openfoam
def test_the_time_means_of_a_stable_flow_are_its_steady_values(tmp_path):
    result = solve(
        "flue-row",
        {"reynolds": 100, "plate_width": "20 mm", "unsteady": True, "thermal_condition": "even-step"},
        tmp_path,
    )
    assert result.good, result.reason
    for name in ("nusselt", "friction_factor"):
        assert result.outputs[name] == pytest.approx(result.outputs[f"steady_{name}"], rel=0.015)
        assert abs(result.outputs[f"{name}_time_step_change"]) < 0.01


def test_two_solutions_find_the_slower_of_two_lanes_that_cool_at_nearly_one_rate():
    decays, periods, jump = np.array([0.10, 0.11]), [], np.ones(2)
    for _ in range(2):
        excess = jump / decays
        periods.append(
            Period(2.0, 0.0, np.array([jump.sum()]), excess.sum(), jump.sum(), 0.0, 0.0, np.ones(2), excess, jump)
        )
        jump = periods[-1].decay * excess
    shape, share = similar_jump(periods)
    assert share == pytest.approx(0.10)
    assert shape[1] == pytest.approx(0, abs=1e-9)
