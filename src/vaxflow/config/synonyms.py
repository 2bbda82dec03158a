"""Keys that mean nearly the same, for the message about an unknown one."""

_BREAKTHROUGH = "It is 1 − the efficacy."
_AS_BREAKTHROUGH = {"breakthrough": _BREAKTHROUGH, "vaccines.NAME.breakthrough": _BREAKTHROUGH}
_SHARE = "It is a share of each group, not a count."

SYNONYMS: dict[str, dict[str, str]] = {
    "efficacy": {"protection": "", **_AS_BREAKTHROUGH},
    "protection": {"efficacy": "", **_AS_BREAKTHROUGH},
    "breakthrough": {
        "efficacy": "It is 1 − the breakthrough.",
        "protection": "It is 1 − the breakthrough.",
        "vaccines.NAME.breakthrough": "",
    },
    "severe_efficacy": {
        "further_efficacy_severe": "It comes on top of `efficacy`: "
        "give 1 − (1 − severe_efficacy) / (1 − efficacy)."
    },
    "further_efficacy_severe": {
        "severe_efficacy": "It is the overall efficacy: "
        "give 1 − (1 − efficacy) × (1 − further_efficacy_severe)."
    },
    "max_uptake": {"max_coverage": ""},
    "max_coverage": {"max_uptake": ""},
    "optimality_gap": {"gap": ""},
    "gap": {"optimality_gap": ""},
    "doses_per_day": {"capacity": "It is a share of the population, not a count."},
    "already_vaccinated": {"vaccinated_share": "", "vaccines.NAME.vaccinated_share": ""},
    "vaccinated_share": {"already_vaccinated": ""},
    "vaccinated": {"already_vaccinated": _SHARE},
    "initial_infected": {"initial_exposed": "It is a count of people, not a share."},
    "initial_exposed": {"initial_infected": _SHARE},
}
"""By the key typed: the keys that a model may have in its place, each with how it differs."""
