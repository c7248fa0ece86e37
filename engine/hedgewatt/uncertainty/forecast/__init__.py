"""Price forecasts: the user's own, or a robust ridge regression on the days before the delivery day."""
