"""What sources share: countries, users' tables and regrouping. What is exported here is public.

Whatever needs pandas or xarray is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from vaxflow.labels.countries import country_code, country_name, match_regions
from vaxflow.tables.limits import check_limit

if TYPE_CHECKING:
    from vaxflow.data.join import join_tables, warn_if_transposed
    from vaxflow.data.reciprocity import make_reciprocal
    from vaxflow.data.regroup import regroup as regroup_ages
    from vaxflow.data.tables.contacts import read_contacts
    from vaxflow.data.tables.frame import read_table
    from vaxflow.data.tables.life_expectancy import read_life_expectancy
    from vaxflow.data.tables.population import read_population
    from vaxflow.data.un import un_population

__all__ = [
    "check_limit",
    "country_code",
    "country_name",
    "join_tables",
    "make_reciprocal",
    "match_regions",
    "read_contacts",
    "read_life_expectancy",
    "read_population",
    "read_table",
    "regroup_ages",
    "un_population",
    "warn_if_transposed",
]

_LAZY = {
    "join_tables": "join.join_tables",
    "make_reciprocal": "reciprocity.make_reciprocal",
    "read_contacts": "tables.contacts.read_contacts",
    "read_life_expectancy": "tables.life_expectancy.read_life_expectancy",
    "read_population": "tables.population.read_population",
    "read_table": "tables.frame.read_table",
    "regroup_ages": "regroup.regroup",
    "un_population": "un.un_population",
    "warn_if_transposed": "join.warn_if_transposed",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module, _, attribute = _LAZY[name].rpartition(".")
        return getattr(import_module(f"{__name__}.{module}"), attribute)
