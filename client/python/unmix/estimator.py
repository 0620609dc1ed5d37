"""Unmix's factorization as a scikit-learn transformer."""
from __future__ import annotations

import contextlib
import inspect
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from unmix._client import Client
from unmix._error import Error
from unmix._result import Result
from unmix.v1 import factorize_pb2

__all__ = ["NMF"]

# scikit-learn has renamed it.
_FINITE = next(name for name in ("ensure_all_finite", "force_all_finite")
               if name in inspect.signature(check_array).parameters)

# These would make transform() depend on the rows of fit().
_TIED_TO_ROWS = ("weights", "start_amounts", "fix_amounts")
# These concern only the search for the spectra.
_FOR_FIT_ALONE = ("rank_method", "max_rank", "variance_share", "restarts",
                  "start", "reference_spectra")


class NMF(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Non-negative matrix factorization: X ~ transform(X) @ components_.

    NaN is a missing cell. Negative cells count as zero, with a warning.

    Args:
        n_components: None chooses it from the data.
        solver: One of those of `unmix factorize --solver`.
        tol: None, here and for max_iter, stands for the solver's default.
        random_state: None gives the same result each time.
        options: Further solver options of Client.factorize(), such as
            {"spectra_sparsity": 0.1}. Preprocess in a Pipeline instead.
        server: As for Client, which takes the token from the environment.

    Attributes:
        components_: The spectra, n_components_ x n_features_in_, each with
            maximum 1.
        reconstruction_err_: The Frobenius norm of the residual.
        n_iter_: The iterations that ran.
    """

    def __init__(self, n_components: int | None = None, *,
                 solver: str = "hals", tol: float | None = None,
                 max_iter: int | None = None,
                 random_state: int | np.random.RandomState | None = None,
                 options: Mapping[str, object] | None = None,
                 server: str | None = None) -> None:
        self.n_components = n_components
        self.solver = solver
        self.tol = tol
        self.max_iter = max_iter
        self.random_state = random_state
        self.options = options
        self.server = server

    def fit(self, X: ArrayLike, y: object = None) -> NMF:
        self.fit_transform(X)
        return self

    def fit_transform(self, X: ArrayLike,
                      y: object = None) -> NDArray[np.float64]:
        """Finds the spectra, and returns the amounts."""
        matrix = self._checked(X)
        result = self._factorize(matrix, rank=self.n_components,
                                 **(self.options or {}))
        summary = result.summary.factorize
        self.components_ = result.spectra
        self.n_components_ = summary.rank
        self.n_features_in_ = matrix.shape[1]
        self.n_iter_ = summary.iterations
        self.reconstruction_err_ = summary.relative_error * float(
            np.sqrt(np.nansum(np.maximum(matrix, 0) ** 2)))
        self.__dict__.pop("feature_names_in_", None)
        names = list(getattr(X, "columns", ()))
        if names and all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.asarray(names, dtype=object)
        return result.amounts

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        """The amounts of the fitted spectra in each row."""
        check_is_fitted(self)
        matrix = self._checked(X)
        if matrix.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {matrix.shape[1]} features, but NMF is expecting "
                f"{self.n_features_in_} features as input.")
        names = list(getattr(X, "columns", ()))
        if names and names != list(getattr(self, "feature_names_in_", names)):
            raise ValueError("the columns of X differ from those of fit(). "
                             "Give the same, in the same order.")
        amounts = np.zeros((len(matrix), self.n_components_))
        rows = (matrix > 0).any(axis=1)
        components = self.components_.any(axis=1)
        if rows.any() and components.any():
            options = {name: value
                       for name, value in (self.options or {}).items()
                       if name not in _FOR_FIT_ALONE}
            options.update(start_spectra=self.components_[components],
                           fix_spectra=True)
            amounts[np.ix_(rows, components)] = self._factorize(
                matrix[rows], **options).amounts
        return amounts

    def inverse_transform(self, X: ArrayLike) -> NDArray[np.float64]:
        check_is_fitted(self)
        product: NDArray[np.float64] = np.asarray(X) @ self.components_
        return product

    def get_feature_names_out(self,
                              input_features: object = None) -> NDArray[Any]:
        check_is_fitted(self)
        return np.asarray([f"component_{k + 1}"
                           for k in range(self.n_components_)], dtype=object)

    def _checked(self, X: ArrayLike) -> NDArray[np.float64]:
        known = factorize_pb2.FactorizeOptions.DESCRIPTOR.fields_by_name
        for name in self.options or {}:
            if name in _TIED_TO_ROWS or name not in (
                    *known, "start_spectra", "reference_spectra", "threads"):
                raise ValueError(f"options cannot hold {name!r}. Use "
                                 "Client.factorize() for that.")
        matrix: NDArray[np.float64] = check_array(
            X, dtype=np.float64, **{_FINITE: "allow-nan"})
        return matrix

    def _factorize(self, matrix: NDArray[np.float64],
                   **options: Any) -> Result:
        seed = (None if self.random_state is None else
                check_random_state(self.random_state).randint(2 ** 31 - 1))
        with Client(self.server) as client:
            job = client.factorize(matrix, solver=self.solver, seed=seed,
                                   tolerance=self.tol,
                                   max_iterations=self.max_iter, **options)
            try:
                result = job.result()
            except Error as error:
                if error.code != "INVALID_ARGUMENT":
                    raise
                raise ValueError(
                    f"{error} (n_samples = {matrix.shape[0]}, n_features = "
                    f"{matrix.shape[1]})") from error
            finally:
                # A grid search must not fill the user's quota.
                for step in (job.cancel, job.delete):
                    with contextlib.suppress(Error):
                        step()
        stopped = (result.summary.factorize.stop_reason
                   == factorize_pb2.STOP_REASON_ITERATION_LIMIT)
        for warning in result.summary.warnings:
            warnings.warn(warning, ConvergenceWarning if stopped
                          else UserWarning, stacklevel=3)
        return result

    def _more_tags(self) -> dict[str, object]:
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
