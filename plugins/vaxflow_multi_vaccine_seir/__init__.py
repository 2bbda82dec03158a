"""An outbreak in an unevenly vaccinated population, with any number of vaccines."""

from vaxflow_multi_vaccine_seir.model import MultiVaccineSeir

__all__ = ["MultiVaccineSeir"]
