"""Groups, regions, datasets and users' tables. What is exported here is public."""

from vaxflow.data.groups import Groups
from vaxflow.data.region import Region

__all__ = ["Groups", "Region"]
