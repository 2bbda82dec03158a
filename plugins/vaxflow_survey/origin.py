"""Where a survey's files are, and whom to credit for them."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from vaxflow.data import check_limit
from vaxflow.plugin import InputError, located
from vaxflow_survey import archive
from vaxflow_survey.layout import Choice, Files, role_of, survey_files
from vaxflow_survey.parameters import SurveyParameters

# Files carry no licence. These surveys are known by how their published names begin.
_PUBLISHED = {
    "2008_mossong_polymod_": (
        "Mossong et al. POLYMOD social contact data. https://doi.org/10.5281/zenodo.1043437",
        "CC BY-NC 4.0",
    ),
    "2015_grijalva_peru_": (
        "Grijalva et al. Social contact data for Peru. https://doi.org/10.5281/zenodo.1095664",
        "CC BY-NC-ND 4.0",
    ),
    "2017_melegaro_zimbabwe_": (
        "Melegaro et al. (2017), contact survey in Zimbabwe. "
        "https://doi.org/10.5281/zenodo.1127693",
        "CC BY-NC-ND 4.0",
    ),
}


@dataclass(frozen=True)
class Origin:
    files: Files
    prefix: str
    """What an error puts before a file's name: its folder, or its archive."""
    citation: str
    licence: str
    doi: str | None = None
    """The DOI of the version that was downloaded."""


def find_origin(parameters: SurveyParameters, scratch: Path) -> Origin:
    """The survey's files. Those of an archive are copied into `scratch`."""
    if parameters.files is not None:
        return _local(parameters.files, scratch, parameters.tables)
    with located(f"doi {parameters.doi}"):
        return _downloaded(str(parameters.doi), scratch, parameters.tables)


def _local(path: Path, scratch: Path, chosen: Choice) -> Origin:
    if not path.exists():
        raise InputError(f"{path} does not exist. Set `files` to the survey's folder or archive.")
    with located(str(path)):
        if path.is_dir():
            files, prefix = survey_files(_walk(path), chosen, path.joinpath), f"{path}{os.sep}"
        else:
            files, prefix = archive.unpack(path, scratch, chosen), f"{path}: "
    name = min(files["participant_common"].values()).name.casefold()
    credit = next((c for start, c in _PUBLISHED.items() if name.startswith(start)), ("", ""))
    return Origin(files, prefix, *credit)


def _walk(folder: Path) -> list[str]:
    names: list[str] = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        names += [Path(parent, name).relative_to(folder).as_posix() for name in files]
        check_limit("files or sheets", len(names))
    return names


def _downloaded(doi: str, scratch: Path, chosen: Choice) -> Origin:
    from vaxflow_survey import zenodo

    record = zenodo.record_of(doi)
    archives = [name for name in record.files if name.casefold().endswith(archive.SUFFIXES)]
    if len(archives) == 1 and not any(map(role_of, record.files)):
        path, prefix = zenodo.fetch(record, archives[0]), f"{archives[0]}: "
        with located(archives[0]):
            files = archive.unpack(path, scratch, chosen)
    else:
        files, prefix = survey_files(record.files, chosen, partial(zenodo.fetch, record)), ""
    return Origin(files, prefix, record.citation, record.licence, record.doi)
