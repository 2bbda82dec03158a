import numpy as np
import pytest

from vaxflow.plugin import Dimension
from vaxflow.study.prepared import CaseGrid


def shards(regions, points, count):
    dimensions = (Dimension("region", range(regions), "r"), Dimension("x", range(points), "x"))
    grid = CaseGrid(dimensions, {}, 0, points)
    return [grid.shard(index, count) for index in range(count)]


@pytest.mark.parametrize(
    "regions, points, count", [(6, 4, 16), (20, 20, 100), (1, 1000, 7), (187, 1, 2), (2, 1, 5)]
)
def test_shards_share_the_cases_evenly(regions, points, count):
    found = shards(regions, points, count)
    assert sorted(np.concatenate(found)) == list(range(regions * points))
    assert np.ptp([len(shard) for shard in found]) <= 1


def test_no_shard_gets_all_of_one_point():
    assert [np.bincount(shard % 2).tolist() for shard in shards(10, 2, 2)] == [[5, 5], [5, 5]]
