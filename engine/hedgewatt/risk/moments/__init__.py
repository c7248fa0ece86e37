"""Worst-case CVaR over a moment ambiguity set. docs/model.md derives everything here."""
