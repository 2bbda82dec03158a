"""From the prepared study to packs of solved cases, for one shard."""

from collections.abc import Sequence
from pathlib import Path

from vaxflow.plugin.threads import using_threads
from vaxflow.stages.calibrate import Prepared
from vaxflow.study.packs import PackCache
from vaxflow.study.solving import solve_cases


def solve(
    prepared: Path,
    shard: tuple[int, int],
    packs: Path,
    cached: Path | None = None,
    solved: Sequence[Path] = (),
    threads: int = 1,
    cores: int = 0,
) -> None:
    """The point estimates or, given their `cached` and `solved` packs, the draws.

    Where the study has `cores` to itself, the shards that have work share those of the others.
    """
    ready = Prepared.open(prepared)
    number, estimates = (1, [cached, *solved]) if cached else (0, [])
    grid, positions = ready.study.grids[number], ready.study.grids[number].shard(*shard)
    positions = positions[ready.missing[number][positions]]
    # Snakemake deletes a failed job's outputs, so work is saved in the cache, and then linked.
    store = ready.cache or packs
    if len(positions):
        cache = PackCache(store, *estimates, before_saving=ready.refuse_changes)
        label = f"{ready.task.name}: shard {shard[0] + 1} of {shard[1]}"
        busy = min(shard[1], int(ready.missing[number].sum()))
        with using_threads(max(threads, cores // busy)):
            solve_cases(ready.study, grid, positions, cache, label)
        PackCache(store).link_into(packs, grid.keys[positions])
    packs.mkdir(parents=True, exist_ok=True)
