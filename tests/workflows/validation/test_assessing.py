"""The arithmetic of verdicts, on made-up runs whose errors are known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.validation import Comparison, assess, own_correlation
from boilerlab.workflows.validation.sentences import lines
from boilerlab.workflows.validation.verdicts import Point, judge

PIPE = get_part("pipe")
REYNOLDS = np.geomspace(1.2e4, 1e5, 9)


def run(reynolds, factor=1.0, fidelity="coarse", **settings):
    inputs = dict(PIPE.design({"velocity": reynolds / 2500, **settings}))
    outputs = {"reynolds": reynolds, "prandtl": 0.7, "nusselt": factor * 0.02 * reynolds**0.8}
    return Result(outputs, part="pipe", fidelity=fidelity, inputs=inputs, iteration_error={"nusselt": 0.002})


RUNS = [run(reynolds) for reynolds in REYNOLDS]


def own(formula, runs=RUNS, band=0.03):
    return assess(PIPE, runs, correlations=[formula], band=band).findings[-1]


@pytest.mark.parametrize(
    ("errors", "band", "verdict"),
    [
        ([0.05, -0.09, 0.12], 0.05, "supported"),
        ([0.12, 0.13, 0.14], 0.05, "cannot tell"),
        ([0.0, 0.0, 0.0], 0.15, "cannot tell"),
        ([0.0, 0.0, 0.16], 0.05, "cannot tell"),
        ([0.0, 0.16, -0.15], 0.05, "contradicted"),
        ([0.3, 0.3, 0.3], 0.2, "cannot tell"),
    ],
)
def test_the_rule_with_ten_percent_allowed(errors, band, verdict):
    assert judge([Point(1, 1, 1 + error, True) for error in errors], 0.1, band).verdict == verdict


@pytest.mark.parametrize(("factor", "verdict"), [(1.0, "supported"), (1.5, "contradicted"), (0.5, "contradicted")])
def test_bias_rms_and_worst(factor, verdict):
    found = own(f"Nu = {0.02 * factor} Re^0.8")
    assert found.verdict == verdict
    assert (found.bias, found.rms, found.worst) == pytest.approx((factor - 1, abs(factor - 1), factor - 1))


def test_verdicts_go_by_range_and_only_the_claimed_range_counts():
    runs = [run(reynolds, 2 if reynolds > 5.5e4 else 1) for reynolds in REYNOLDS]
    found = own("Nu = 0.02 Re^0.8", runs)
    assert [(each.runs, each.verdict) for each in found.ranges] == [(6, "supported"), (3, "contradicted")]
    assert found.verdict == "contradicted"
    found = own("Nu = 0.02 Re^0.8; 1.3e4 < Re < 5.5e4", runs)
    assert [(each.runs, each.in_range) for each in found.ranges] == [(1, False), (5, True), (3, False)]
    assert (found.verdict, found.runs, found.rms) == ("supported", 5, pytest.approx(0))
    assert own("Nu = 0.02 Re^0.8; Re > 1e6").reason == "no run lies inside its range"


def test_the_band_is_measured_from_other_meshes_and_credible_models():
    probe = REYNOLDS[4]
    exact = 1 / 1.045  # the meshes converge at second order, with a ratio of 1.5
    others = [
        run(probe, exact * 1.02, "medium"),
        run(probe, exact * (1 + 0.02 / 2.25), "fine"),
        run(probe, 1.03, turbulence_model="kOmega"),
        run(probe, 0.94, turbulence_model="LaunderSharmaKE"),
        run(probe, 3.0, turbulence_model="kEpsilon"),
        replace(run(REYNOLDS[2], 9.0, "fine"), status="diverged"),
    ]
    found = assess(PIPE, [*others, *RUNS, *RUNS, hand(PIPE)])
    band = found["Gnielinski"].band
    grid = exact * (0.045 + 0.25 * 0.02 / 2.25)  # the true error, and a quarter more of the fine mesh's
    assert band.shares == pytest.approx({"grid": grid, "iteration": 0.002, "model": 0.06})
    assert band.total == pytest.approx(math.hypot(grid, 0.002, 0.06))
    assert (found.runs, found.fidelity, band.assumed) == (9, "coarse", ())
    assert found.warnings == ["the band may be too narrow: it lacks a run (fine, auto) that ended as diverged"]
    on_medium = assess(PIPE, [*RUNS, *others], fidelity="medium")["Gnielinski"].band
    assert on_medium.shares["model"] == pytest.approx(0.06)
    two_meshes = assess(PIPE, [*RUNS, others[0]])["Gnielinski"].band
    assert two_meshes.shares["grid"] == pytest.approx((1 + 3 / 1.25) * 0.025 * exact)


def test_what_a_method_takes_from_the_run_cancels_out_of_the_band():
    follower = Comparison(name="follower", output="nusselt", predict=lambda run: 1.01 * run["nusselt"])
    others = [run(REYNOLDS[4], 1.2, "medium"), run(REYNOLDS[4], 1.3, turbulence_model="kOmega")]
    assert own(follower, [*RUNS, *others], band=None).band.total == pytest.approx(0.002)


def test_a_band_that_was_not_measured_says_so_and_supports_little():
    found = assess(PIPE, [*RUNS, replace(run(2e4, 5), status="unsettled")], correlations=["Nu = 0.02 Re^0.8"])
    assert found.findings[-1].band.assumed == ("grid", "model")
    assert found.findings[-1].verdict == "cannot tell"
    assert (found.runs, found.failed) == (9, 1)
    assert "assumed, not measured" in found.warnings[0]
    assert "1 unsettled" in found.warnings[1]


def test_hand_results_are_never_taken_for_cfd():
    assert assess(PIPE, [hand(PIPE)]).findings == []


def test_a_refit_is_the_textbook_regression_and_holds_what_does_not_vary():
    noise = np.exp(np.random.default_rng(0).normal(0, 0.03, 9))
    runs = [run(*pair) for pair in zip(REYNOLDS, noise, strict=True)]
    line = stats.linregress(np.log(REYNOLDS), np.log([each.outputs["nusselt"] / 0.7**0.4 for each in runs]))
    t = stats.t.ppf(0.975, 7) * np.array([-1, 0, 1])
    factor, exponent, prandtl = assess(PIPE, runs)["Dittus–Boelter"].refit.constants.values()
    assert (exponent.lower, exponent.value, exponent.upper) == pytest.approx(line.slope + t * line.stderr, rel=1e-4)
    expected = np.exp(line.intercept + t * line.intercept_stderr)
    assert (factor.lower, factor.value, factor.upper) == pytest.approx(expected, rel=1e-3)
    assert (prandtl.value, prandtl.lower) == (0.4, None)


def test_any_formula_is_refitted_and_a_function_gets_a_multiplier():
    assert own("Nu = 1/(80.0 Re^-0.6)").refit.equation == "nusselt = 1/(50 Re^-0.8)"
    assert own(lambda reynolds: 0.01 * reynolds**0.8).refit.equation == "nusselt = 2 * original"
    assert own("Nu = 0.02 Re^0.8", RUNS[:2]).refit is None


def test_a_linearised_law_is_refitted_in_its_own_terms():
    comparison = Comparison(
        name="squared",
        output="nusselt",
        predict=lambda run: 1.0,
        groups=lambda run: {"u d/ν": run["reynolds"]},
        constants={"factor": 1, "u d/ν": 1},
        linearise=lambda nusselt: nusselt**2,
    )
    refit = own(comparison).refit
    assert [fit.value for fit in refit.constants.values()] == pytest.approx([0.0004, 1.6])
    assert refit.equation.startswith("linearise(nusselt) = ")


def cooled(velocity, drop, fidelity="coarse"):
    inputs = dict(PIPE.design({"velocity": velocity, "gas_temperature": 600}))
    return Result({"exit_temperature": 600 - drop}, part="pipe", fidelity=fidelity, inputs=inputs)


COOLED = [cooled(velocity, 100) for velocity in (5, 10, 20)]


def test_a_temperature_is_judged_on_the_change_that_the_part_makes():
    found = assess(PIPE, COOLED, correlations=["exit_temperature = 540"], band=0.03)
    method = found.findings[-1]
    assert (method.verdict, method.bias) == ("contradicted", pytest.approx(-0.4))  # 40 K is only 8 % of 500 K
    assert "40 K, or 40 % of the change" in found.advice["exit_temperature"]
    assert method.refit.equation == "exit_temperature = gas_temperature + 1.667 * (original - gas_temperature)"
    assert own("exit_temperature = 505", COOLED).verdict == "supported"
    refit = own("exit_temperature = 0.9 gas_temperature", COOLED).refit
    assert refit.constants["factor"].value == pytest.approx(5 / 6)


def test_the_band_of_a_temperature_is_a_share_of_its_change():
    band = own("exit_temperature = 500", [*COOLED, cooled(10, 105, "medium")], band=None).band
    assert band.shares["grid"] == pytest.approx((1 + 3 / 1.25) * 0.05)


def test_a_quantity_in_kelvin_with_no_known_change_is_never_supported():
    part = replace(PIPE, outputs=tuple(replace(each, datum="") for each in PIPE.outputs))
    near, far = assess(
        part, COOLED, correlations=["exit_temperature = 540", "exit_temperature = 900"], band=0.03
    ).findings
    assert (near.verdict, far.verdict) == ("cannot tell", "contradicted")
    assert "bias +40.0 K," in "".join(lines(near))


def test_the_advice_names_the_method_that_holds_most_widely_and_then_the_most_accurate():
    formulas = ["Nu = 0.021 Re^0.8", "Nu = 0.0204 Re^0.8", "Nu = 0.02 Re^0.8; Re > 5e4", "Nu = 0.04 Re^0.8"]
    part = replace(PIPE, comparisons=list)
    advice = assess(part, RUNS, correlations=formulas, band=0.03).advice["nusselt"]
    assert advice.startswith(
        "For the Nusselt number, use Nu = 0.0204 Re^0.8: it is supported for Reynolds number from 12,000 to 100,000, "
        "with an rms error of 2.0 %."
    )
    assert "0.04 Re" not in advice
    assert "do not use" in assess(part, RUNS, correlations=formulas[3:], band=0.03).advice["nusselt"]
    assert "no method is supported" in assess(part, RUNS, correlations=formulas, band=0.3).advice["nusselt"]


def test_a_correlation_may_use_an_output_of_the_hand_calculation():
    flue = get_part("flue-channel")
    designs = [dict(flue.design({"plate_width": width})) for width in (0.02, 0.025, 0.03, 0.035)]
    blockages = [hand(flue, design).outputs["blockage"] for design in designs]
    runs = [
        Result({"nusselt": 90 * blockage**0.5}, part=flue.name, fidelity="coarse", inputs=design)
        for design, blockage in zip(designs, blockages, strict=True)
    ]
    formula = "Nu = 80.0 blockage^0.4; blockage < 2"
    found = assess(replace(flue, comparisons=list), runs, correlations=[formula], band=0.03)
    assert found.findings[0].refit.equation == "nusselt = 90 blockage^0.5"
    assert found.warnings == ["the runs do not give blockage, so the hand calculation of each design supplies that"]


def test_runs_for_which_a_formula_has_no_value_are_counted():
    formulas = ["Nu = sqrt(Re - 2e4)", own_correlation(PIPE, "heat = Re")]
    found = assess(PIPE, RUNS, correlations=formulas, band=0.03)
    assert found.findings[-1].runs == 7
    assert "leaves out 2 run(s)" in found.warnings[0]
    assert "no run gives heat" in found.warnings[1]


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"plate_width": 0, "correlation": "grimison"}, "Grimison"),
        ({"plate_width": 0, "correlation": "zukauskas"}, "Žukauskas"),
        ({"correlation": "own"}, "Otynchiyeva, her own fit"),
        ({"correlation": "plates"}, "Otynchiyeva, plates"),
        ({"correlation": "analogy"}, "Otynchiyeva, by analogy"),
    ],
)
def test_each_flue_correlation_is_taken_on_its_own_definitions(settings, name):
    # A channel that obeys the correlation exactly, passed off as a run, must show no error.
    obedient = replace(hand("flue-channel", settings), fidelity="coarse")
    found = assess("flue-channel", [obedient])
    assert found[name].worst == pytest.approx(0, abs=1e-6)
    assert ("Grimison" in [each.name for each in found.findings]) == ("plate_width" in settings)
