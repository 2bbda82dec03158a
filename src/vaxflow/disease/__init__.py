"""A disease's transmission and severity by group, and the bands that doses are decided in."""

from vaxflow.disease.bands import Bands
from vaxflow.disease.parameters import DiseaseParameters
from vaxflow.disease.profile import Disease

__all__ = ["Bands", "Disease", "DiseaseParameters"]
