"""`vaxflow check`: everything that a run checks before it solves."""

from pathlib import Path

from vaxflow.cli.configs import config_file
from vaxflow.config.resolve import load_config
from vaxflow.run.planning import make_tasks
from vaxflow.study.ingestion import build_dataset
from vaxflow.study.prepare import prepare_study
from vaxflow.study.shapes import case_bytes


def check(config: Path | None) -> int:
    file = config_file(config)
    resolved = load_config(file)
    make_tasks(resolved)
    datasets = {}
    for name, keys in resolved.datasets.items():
        datasets[name] = build_dataset(keys)
        counts = (_count(datasets[name].sizes[noun], noun) for noun in ("region", "group"))
        print(f"dataset {name}: {', '.join(counts)}")
    for name, study_config in resolved.studies.items():
        study = prepare_study(study_config, datasets)
        cases = sum(len(grid.keys) for grid in study.grids)
        size = sum(len(grid.keys) * case_bytes(grid.outputs) for grid in study.grids)
        print(f"study {name}: {_count(cases, 'case')}, about {size / 2**20:,.1f} MiB of results")
        for warning in study.warnings.lines():
            print(f"  Warning: {warning}")
    print(f"{file} is ready to run.")
    return 0


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
