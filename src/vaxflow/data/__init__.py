"""What sources share: countries, users' tables and regrouping. What is exported here is public.

Whatever needs pandas or xarray is imported when it is first used.
"""

from typing import TYPE_CHECKING

import lazy_loader

from vaxflow.labels.countries import country_code, country_name, match_regions
from vaxflow.tables.limits import check_limit

if TYPE_CHECKING:
    from vaxflow.data.join import join_tables, warn_if_transposed
    from vaxflow.data.reciprocity import make_reciprocal
    from vaxflow.data.regroup import regroup_ages
    from vaxflow.data.tables.contacts import read_contacts
    from vaxflow.data.tables.frame import read_table
    from vaxflow.data.tables.life_expectancy import read_life_expectancy
    from vaxflow.data.tables.population import read_population
    from vaxflow.data.un import un_population
else:
    __getattr__, _, _ = lazy_loader.attach(
        __name__,
        submod_attrs={
            "join": ["join_tables", "warn_if_transposed"],
            "reciprocity": ["make_reciprocal"],
            "regroup": ["regroup_ages"],
            "tables.contacts": ["read_contacts"],
            "tables.frame": ["read_table"],
            "tables.life_expectancy": ["read_life_expectancy"],
            "tables.population": ["read_population"],
            "un": ["un_population"],
        },
    )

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
