"""Every synthetic layout, by name."""

from tests.support import (
    price_layouts_america,
    price_layouts_europe,
    price_layouts_other,
    price_layouts_services,
)

_GROUPS = (price_layouts_america, price_layouts_europe, price_layouts_other, price_layouts_services)
LAYOUTS = {name: layout for group in _GROUPS for name, layout in group.LAYOUTS.items()}
