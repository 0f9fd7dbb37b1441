import math

import pytest

from boilerlab.cases.settling import Judge
from boilerlab.postproc.evaluation import Evaluation


def first_verdict(output, *, checks=100, imbalance=0.0, faults=()):
    """The status at which a run with this history stops, and the output then."""
    judge = Judge(1e-3)
    for check in range(1, checks + 1):
        balances = {"energy_imbalance": imbalance}
        judge.add(10 * check, Evaluation(outputs={}, watched={"heat": output(check)}, balances=balances, faults=faults))
        status, reason = judge.verdict()
        if status not in ("unsettled", "unbalanced"):
            break
    return status, reason, output(check)


@pytest.mark.parametrize("time_constant", [0.5, 3, 20, 100])
def test_a_decay_is_stopped_near_its_limit_however_slow(time_constant):
    status, _, value = first_verdict(lambda check: 1 + math.exp(-check / time_constant), checks=1000)
    assert status == "converged"
    assert value == pytest.approx(1, abs=1e-3)


def test_a_drift_that_is_small_at_each_check_never_settles():
    assert first_verdict(lambda check: 1 + 5e-4 * check)[0] == "unsettled"


def test_a_few_equal_values_are_not_enough():
    assert first_verdict(lambda _: 1, checks=3)[0] == "unsettled"


def test_a_steady_swing_is_oscillation_and_a_dying_one_is_not():
    status, reason, _ = first_verdict(lambda check: 1 + 0.05 * math.sin(1.3 * check))
    assert status == "oscillating"
    assert "heat" in reason
    assert first_verdict(lambda check: 1 + 0.05 * math.sin(1.3 * check) * math.exp(-check / 8))[0] == "converged"


def test_settled_outputs_do_not_excuse_an_open_balance_or_a_false_solution():
    status, reason, _ = first_verdict(lambda _: 1, imbalance=-0.6)
    assert status == "unbalanced"
    assert "energy_imbalance" in reason
    assert first_verdict(lambda _: 1, faults=["fuel leaves unburnt"])[:2] == ("unphysical", "fuel leaves unburnt")


def test_an_output_that_is_not_finite_is_divergence():
    assert first_verdict(lambda check: math.nan if check == 2 else 1)[0] == "diverged"


def test_an_output_that_stays_zero_has_settled():
    assert first_verdict(lambda _: 0)[0] == "converged"


def judged(**evaluation):
    judge = Judge(1e-3)
    for iteration in range(10, 60, 10):
        judge.add(iteration, Evaluation(outputs={}, **evaluation))
    return judge


def test_a_part_without_balances_is_told_that_conservation_was_not_checked():
    unchecked = judged(watched={"heat": 1.0}, balances={})
    assert unchecked.verdict()[0] == "converged"
    assert "mass and energy was not checked" in unchecked.warnings[0]
    assert judged(watched={"heat": 1.0}, balances={"mass_imbalance": 0.0}).warnings == []


def test_a_part_that_watches_nothing_is_told_what_to_add():
    with pytest.raises(ValueError, match=r"^watched: .*Evaluation\.watched"):
        judged(watched={}, balances={"mass_imbalance": 0.0}).verdict()
