"""Offer curves: a band of output in each period, within which the price decides."""
