"""What sources share: countries, users' tables and regrouping. What is exported here is public.

Whatever needs pandas or xarray is imported when it is first used.
"""

from typing import TYPE_CHECKING

import lazy_loader

from vaxflow.labels.countries import country_code, country_name, is_country, match_regions
from vaxflow.tables.keys import Contradiction, Layout
from vaxflow.tables.limits import check_limit

if TYPE_CHECKING:
    from vaxflow.data.contacts import read_contacts
    from vaxflow.data.dataset import with_remarks_of
    from vaxflow.data.districts import share_contacts
    from vaxflow.data.join import join_tables, transposed_regions, warn_if_transposed
    from vaxflow.data.life_expectancy import read_life_expectancy
    from vaxflow.data.population import read_population
    from vaxflow.data.reciprocity import make_reciprocal
    from vaxflow.data.regroup import regroup_ages
    from vaxflow.data.un import refuse_unstated_thousands, un_population
    from vaxflow.tables.frame import read_table
else:
    __getattr__, _, _ = lazy_loader.attach(
        "vaxflow",
        submod_attrs={
            "data.dataset": ["with_remarks_of"],
            "data.districts": ["share_contacts"],
            "data.join": ["join_tables", "transposed_regions", "warn_if_transposed"],
            "data.life_expectancy": ["read_life_expectancy"],
            "data.reciprocity": ["make_reciprocal"],
            "data.regroup": ["regroup_ages"],
            "data.un": ["refuse_unstated_thousands", "un_population"],
            "data.contacts": ["read_contacts"],
            "tables.frame": ["read_table"],
            "data.population": ["read_population"],
        },
    )

__all__ = [
    "Contradiction",
    "Layout",
    "check_limit",
    "country_code",
    "country_name",
    "is_country",
    "join_tables",
    "make_reciprocal",
    "match_regions",
    "read_contacts",
    "read_life_expectancy",
    "read_population",
    "read_table",
    "refuse_unstated_thousands",
    "regroup_ages",
    "share_contacts",
    "transposed_regions",
    "un_population",
    "warn_if_transposed",
    "with_remarks_of",
]
