"""Contact matrices from diary surveys in the layout of socialcontactdata.org."""

from vaxflow_survey.source import SurveySource

__all__ = ["SurveySource"]
