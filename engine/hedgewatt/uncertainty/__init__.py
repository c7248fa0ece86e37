"""From a price history to samples, and from samples to an ambiguity set."""
