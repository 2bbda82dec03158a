"""Where a survey's files are, and whom to credit for them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from vaxflow.data import check_limit
from vaxflow.plugin import InputError, located
from vaxflow_survey import archive
from vaxflow_survey.layout import role_of, survey_files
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
    files: dict[str, Path]
    """The file of each table."""
    citation: str
    licence: str
    doi: str | None = None
    """The DOI of the version that was downloaded."""
    packed_in: str | None = None
    """The archive's name, where the files are copies in a temporary folder."""


@contextmanager
def opened(parameters: SurveyParameters) -> Iterator[Origin]:
    """The survey's files, which last as long as the context."""
    with TemporaryDirectory(prefix="vaxflow-") as scratch:
        if parameters.files is not None:
            yield _local(parameters.files, Path(scratch))
            return
        assert parameters.doi is not None
        with located(f"doi {parameters.doi}"):
            origin = _downloaded(parameters.doi, Path(scratch))
        yield origin


def _local(path: Path, scratch: Path) -> Origin:
    packed_in = None
    if path.is_dir():
        with located(str(path)):
            files = {role: path / name for role, name in survey_files(_walk(path)).items()}
    elif path.is_file():
        packed_in = str(path)
        with located(packed_in):
            files = archive.unpack(path, scratch)
    else:
        raise InputError(f"{path} does not exist. Set `files` to the survey's folder or archive.")
    name = files["participant_common"].name.casefold()
    credit = next((c for start, c in _PUBLISHED.items() if name.startswith(start)), ("", ""))
    return Origin(files, *credit, packed_in=packed_in)


def _walk(folder: Path) -> list[str]:
    names: list[str] = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        names += [Path(parent, name).relative_to(folder).as_posix() for name in files]
        check_limit("files or sheets", len(names))
    return names


def _downloaded(doi: str, scratch: Path) -> Origin:
    from vaxflow_survey import zenodo

    record = zenodo.record_of(doi)
    archives = [name for name in record.files if name.casefold().endswith(archive.SUFFIXES)]
    packed_in = None
    if len(archives) == 1 and not any(map(role_of, record.files)):
        packed_in = archives[0]
        (path,) = zenodo.fetch(record, archives)
        with located(packed_in):
            files = archive.unpack(path, scratch)
    else:
        names = survey_files(record.files)
        files = dict(zip(names, zenodo.fetch(record, list(names.values())), strict=True))
    return Origin(files, record.citation, record.licence, record.doi, packed_in)
