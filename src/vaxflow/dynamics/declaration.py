"""A model as data: its compartments, and the flows between them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from keyword import iskeyword
from typing import Self
from unicodedata import normalize

from vaxflow.dynamics.values import Value
from vaxflow.errors import InputError, located, suggestion


@dataclass(frozen=True)
class Flow:
    """People who move from `source` to `target`. Either may be None, for the world outside."""

    source: str | None
    target: str | None
    _: KW_ONLY
    rate: Value | None = None
    """A day, for each person in `source`; with no source, people a day. Beside `infectious` or
    `amount` it is a factor on each person's hazard."""
    infectious: Mapping[str, Value] | None = None
    """The weight of each compartment that infects."""
    amount: Value | None = None
    """People a day in each group, while `source` has any."""
    pool: str | None = None
    """Flows of one pool share one amount, in proportion to the people in their sources."""
    across_groups: bool = False
    """Whether the groups share one amount too."""
    share: Value | None = None
    """The part of `source` that moves at once, at the start of each day in `on`."""
    on: Sequence[float] = ()
    into: Sequence[int | None] | None = None
    """The group that each group's people join, if not their own. None is the world outside."""

    @property
    def kind(self) -> str:
        """The key that says how it moves people: infectious, amount, share or rate."""
        keys = ("infectious", "amount", "share")
        return next((key for key in keys if getattr(self, key) is not None), "rate")


@dataclass(frozen=True)
class Declaration:
    """Whoever `initial` and `initial_share` do not place starts in the first compartment."""

    compartments: Sequence[str]
    flows: Mapping[str, Flow]
    constants: Mapping[str, Value] = field(default_factory=dict)
    initial: Mapping[str, Value] = field(default_factory=dict)
    initial_share: Mapping[str, Value] = field(default_factory=dict)
    contact_scale: Mapping[str, Value] = field(default_factory=dict)
    """A factor on the contacts of each setting."""
    living: Sequence[str] | None = None
    """The compartments among which contacts are made. By default, the population given."""
    infected: Sequence[str] | None = None
    """The compartments of the next-generation matrix. By default they follow from the flows."""

    def __post_init__(self) -> None:
        if not self.compartments or not self.flows:
            raise InputError("a model needs `compartments` and `flows`.")
        if twice := [name for name in self.compartments if self.compartments.count(name) > 1]:
            raise InputError(f"compartments: '{twice[0]}' is there twice.")
        _check_names(self.constants)
        for key in ("initial", "initial_share", "living", "infected"):
            with located(key):
                self.require(getattr(self, key) or ())
        for name, flow in self.flows.items():
            with located(f"flows.{name}"):
                self.require([flow.source, flow.target, *(flow.infectious or ())])
                _check(flow)

    def require(self, names: Iterable[str | None]) -> None:
        """Refuse a name that is not a compartment's."""
        for name in names:
            if name is not None and name not in self.compartments:
                hint = suggestion(name, self.compartments)
                raise InputError(f"'{name}' is not a compartment. {hint}")

    def with_flows(self, **flows: Flow) -> Self:
        """The same model with more flows."""
        return replace(self, flows=named_once([*self.flows.items(), *flows.items()]))


def named_once(flows: Iterable[tuple[str, Flow]]) -> dict[str, Flow]:
    """Flows by name, none of which replaces another."""
    named: dict[str, Flow] = {}
    for name, flow in flows:
        if name in named:
            raise InputError(f"flows: '{name}' is there twice.")
        named[name] = flow
    return named


def _check_names(constants: Iterable[str]) -> None:
    """An expression would read `a-b` as a difference, and the micro sign as the Greek letter."""
    taken = {"day", "pi"}
    for name in constants:
        if not name.isidentifier():
            raise InputError(f"constants: '{name}' must be a letter, then letters, digits or _.")
        if (read := normalize("NFKC", name)) in taken or iskeyword(read):
            raise InputError(f"constants: '{name}' has a meaning already. Rename it.")
        taken.add(read)


def _check(flow: Flow) -> None:
    kinds = sum(value is not None for value in (flow.infectious, flow.amount, flow.share))
    if kinds > 1 or (flow.share is not None and flow.rate is not None):
        raise InputError("give one of `infectious`, `amount` and `share`; no `rate` with `share`.")
    if not kinds and flow.rate is None:
        raise InputError("it needs a `rate`, `infectious`, an `amount` or a `share`.")
    if flow.source == flow.target and (flow.into is None or flow.source is None):
        raise InputError("it must lead from one place to another.")
    if flow.source is None and kinds:
        raise InputError(
            f"`{flow.kind}` needs a compartment to take from. For arrivals use `rate`."
        )
    if flow.infectious is not None and not flow.infectious:
        raise InputError("`infectious` names no compartment.")
    if (flow.share is None) == bool(len(flow.on)):
        raise InputError("a pulse needs both a `share` and the days that it is `on`.")
    if flow.amount is None and (flow.pool or flow.across_groups):
        raise InputError("`pool` and `across_groups` need an `amount`.")
