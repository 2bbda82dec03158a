"""The interface that sources and models are written against."""

from vaxflow.data.groups import Groups
from vaxflow.data.region import Array, Region
from vaxflow.errors import InputError, listing, located, suggestion
from vaxflow.plugin.model import Case, Model
from vaxflow.plugin.outputs import Dimension, Headline, Outputs, Values, Variable
from vaxflow.plugin.parameters import (
    AgeLimits,
    ByGroup,
    Integer,
    Label,
    NonNegative,
    Number,
    Parameters,
    Positive,
    Share,
    parameter,
)
from vaxflow.plugin.presentation import percent, tidy
from vaxflow.plugin.source import Source, SourceParameters

__all__ = [
    "AgeLimits",
    "Array",
    "ByGroup",
    "Case",
    "Dimension",
    "Groups",
    "Headline",
    "InputError",
    "Integer",
    "Label",
    "Model",
    "NonNegative",
    "Number",
    "Outputs",
    "Parameters",
    "Positive",
    "Region",
    "Share",
    "Source",
    "SourceParameters",
    "Values",
    "Variable",
    "listing",
    "located",
    "parameter",
    "percent",
    "suggestion",
    "tidy",
]
