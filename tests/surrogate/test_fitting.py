import numpy as np
import pytest
from sklearn.base import clone
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, DotProduct, Matern, RationalQuadratic
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler

from boilerlab.surrogate import Kriging, conditioning, fitting
from boilerlab.surrogate.fitting import CANDIDATES
from boilerlab.surrogate.likelihood import Posterior
from boilerlab.surrogate.priors import Candidate, Prior
from boilerlab.surrogate.samples import Samples
from boilerlab.surrogate.transform import Transform


def posterior(candidate, coarseness=None):
    points = np.random.default_rng(0).random((24, 3))
    samples = Samples.merge(points, np.exp(points[:, 0]) + np.sin(4 * points[:, 1]) * points[:, 2] + 1, coarseness)
    prior = Prior(candidate, np.array([1.0, 0.5, 0.0]), len(samples))
    return Posterior(prior, samples, Transform.of(samples.values, np.arange(24))), prior, samples


@pytest.mark.parametrize("candidate", CANDIDATES, ids=str)
def test_the_gradient_matches_finite_differences(candidate):
    own, prior, _ = posterior(candidate, coarseness=np.arange(24) % 3)
    theta = prior.start + 0.1
    theta[prior.places["nugget"]] = -5
    differences = [(own.at(theta + step).cost - own.at(theta - step).cost) / 2e-5 for step in 1e-5 * np.eye(len(theta))]
    assert own.slopes(own.at(theta))[0] == pytest.approx(differences, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize(
    ("family", "kernel"),
    [
        ("cauchy", RationalQuadratic(0.5**0.5, alpha=1)),
        ("gaussian", RBF(0.5**0.5)),
        ("matern52", Matern(5**0.5, nu=2.5)),
        ("matern32", Matern(3**0.5, nu=1.5)),
    ],
)
def test_a_plain_process_is_scikit_learns(family, kernel):
    own, prior, samples = posterior(Candidate(family, logarithmic=False, degree=0, warped=False))
    theta = prior.start.copy()
    theta[prior.places["rates"]] = theta[prior.places["amplitude"]] = 0
    theta[prior.places["linear"]], theta[prior.places["nugget"]] = 0, np.log(1e-4)
    process, unseen = conditioning.condition(own.at(theta), samples), np.random.default_rng(1).random((50, 3))
    peer = GaussianProcessRegressor(kernel + DotProduct(1), alpha=1e-4, optimizer=None)
    x, z = 2 * samples.points - 1, own.transform.forward(samples.values)
    left_out = [peer.fit(np.delete(x, i, 0), np.delete(z, i)).predict(x[[i]], return_std=True)[1] for i in range(24)]
    mean, deviation = peer.fit(x, z).predict(2 * unseen - 1, return_std=True)
    variance = deviation**2 + 1e-4 + np.median(np.square(left_out))
    found = process.mean_and_deviation(unseen)
    assert found[0] == pytest.approx(own.transform.inverse(mean), rel=1e-5)
    assert found[1] == pytest.approx(np.sqrt(variance) * own.transform.slope, rel=1e-4)
    assert process.mean(unseen) == pytest.approx(found[0], rel=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_power_law_is_learnt_from_a_dozen_rows_and_holds_beyond_them(scatter, sign):
    def nusselt(table):
        return sign * 0.023 * table.re**0.8 * table.pr**0.4

    seen, unseen = scatter(12, re=(1e4, 1e5), pr=(0.7, 7)), scatter(200, 1, re=(1e4, 1.5e5), pr=(0.7, 9))
    assert Kriging(folds=0).fit(seen, nusselt(seen)).predict(unseen) == pytest.approx(nusselt(unseen), rel=2e-3)


def test_the_estimator_works_in_a_pipeline_in_any_unit_and_order(scatter):
    x = scatter(20, a=(-1, 1), b=(-1, 1)).to_numpy()
    y = np.sin(2 * x[:, 0]) + x[:, 1] ** 2
    pipeline = make_pipeline(MinMaxScaler(), Kriging(folds=0))
    first = pipeline.fit(x, y).predict(x / 2)
    assert first == pytest.approx(np.sin(x[:, 0]) + x[:, 1] ** 2 / 4, abs=0.01)
    assert clone(pipeline).fit(1e-6 * x[::-1], 1e9 * y[::-1]).predict(1e-6 * x / 2) == pytest.approx(
        1e9 * first, abs=1e6
    )


def test_a_long_table_is_fitted_through_centres_and_averages_its_noise(scatter, monkeypatch):
    monkeypatch.setattr(conditioning, "CENTRES", 100)
    monkeypatch.setattr(fitting, "TUNING_DESIGNS", 60)
    x = scatter(4000, a=(0, 1), b=(0, 1)).to_numpy()
    truth = np.sin(5 * x[:, 0] * x[:, 1])
    model = Kriging(folds=0).fit(x, truth + np.random.default_rng(0).normal(0, 0.1, len(x)))
    assert [len(process.centres) for process in model.predictor_.processes] == [100]
    assert np.std(model.predict(x) - truth) < 0.02
