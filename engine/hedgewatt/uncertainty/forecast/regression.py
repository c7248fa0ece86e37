"""Fitting the forecast's coefficients."""

import numpy as np

from hedgewatt.aliases import Floats

_PENALTY = 30.0
_ROBUST_ROUNDS = 2
_BAND_HOURS = 4
# [band, hour]: overlapping triangles that sum to one, so that coefficients change smoothly over the day.
_BANDS = np.maximum(0, 1 - np.abs(np.arange(24) - np.arange(0, 25, _BAND_HOURS)[:, None]) / _BAND_HOURS)


def fit_coefficients(features: Floats, targets: Floats, weights: Floats) -> Floats:
    """Coefficients `[hour, feature]` from `features[row, hour, feature]` and `targets[row, hour]`.

    One regression serves all hours. Huber weights keep spikes from steering it. What it leaves is
    fitted again for each time of day, shrunk towards zero.
    """
    by_age = np.broadcast_to(weights[:, None], targets.shape)
    robust = by_age
    shared = _ridge(features, targets, robust)
    for _ in range(_ROBUST_ROUNDS):
        robust = by_age * _huber_weights(targets - features @ shared)
        shared = _ridge(features, targets, robust)
    rest = targets - features @ shared
    by_band = [
        _ridge(features[:, band > 0], rest[:, band > 0], (robust * band)[:, band > 0]) for band in _BANDS
    ]
    return shared + _BANDS.T @ np.array(by_band)


def _huber_weights(residuals: Floats) -> Floats:
    sizes = np.abs(residuals)
    usual = max(float(np.median(sizes)), 1e-6)
    weights = usual / np.maximum(sizes, usual)
    return weights / weights.mean()


def _ridge(features: Floats, targets: Floats, weights: Floats) -> Floats:
    # Imported late: it takes longer to load than a solve on the raw history takes to run.
    from sklearn.linear_model import ridge_regression

    root = np.sqrt(weights)
    rows = (features * root[..., None]).reshape(-1, features.shape[2])
    return ridge_regression(rows, (targets * root).ravel(), _PENALTY, solver="cholesky", check_input=False)
