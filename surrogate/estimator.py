"""The surrogate of one output as a scikit-learn regressor, for pipelines and comparisons."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .fitting import fit
from .inputs import Input, encode, log_bends
from .samples import Samples, design_numbers
from .scoring import fit_and_validate
from .threads import one_thread


class Kriging(RegressorMixin, BaseEstimator):
    """What `train` fits to each output. `folds` calibrate the standard deviation; 0 skips that and is quicker."""

    def __init__(self, folds: int = 10) -> None:
        self.folds = folds

    def fit(self, X: Any, y: Any) -> Kriging:
        X, y = validate_data(self, X, y, y_numeric=True, dtype=np.float64)
        self.inputs_ = tuple(Input(f"x{axis}", column.min(), column.max()) for axis, column in enumerate(X.T))
        points, bends, values = encode(self.inputs_, X.T), log_bends(self.inputs_), y.astype(float)
        if not points.size:
            values = np.full(len(values), values.mean())
        with one_thread():
            if self.folds > 1 and points.size and design_numbers(points).max() > 1:
                self.predictor_, _, self.cross_validation_ = fit_and_validate(points, values, bends, folds=self.folds)
            else:
                self.predictor_ = fit(Samples.merge(points, values), bends)
        return self

    @one_thread()
    def predict(self, X: Any, return_std: bool = False) -> Any:
        check_is_fitted(self)
        points = encode(self.inputs_, validate_data(self, X, reset=False, dtype=np.float64).T)
        return self.predictor_.mean_and_deviation(points) if return_std else self.predictor_.mean(points)
