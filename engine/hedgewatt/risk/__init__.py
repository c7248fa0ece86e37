"""One module for each risk measure. Risk sees only signed positions by node and period."""
