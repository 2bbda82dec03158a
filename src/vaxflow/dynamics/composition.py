"""Larger declarations from smaller ones: stages, strata, and moves between strata."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from vaxflow.dynamics.declaration import Declaration, Flow, named_once
from vaxflow.dynamics.values import Formula, Value
from vaxflow.errors import InputError, suggestion


def staged(
    model: Declaration, compartment: str, stages: int, exits: Sequence[str] | None = None
) -> Declaration:
    """Split `E` into `E_1`, `E_2`, …, so that the stay is Erlang, with the same mean.

    `exits` are the flows that end the stay: by default, all that leave at a rate within the group.
    Any other flow from the compartment acts on each stage.
    """
    model.require([compartment])
    rates = {
        name: flow.rate
        for name, flow in model.flows.items()
        if flow.source == compartment and flow.kind == "rate" and flow.rate is not None
    }
    exits = [name for name in rates if model.flows[name].into is None] if exits is None else exits
    _require(exits, rates, f"a flow that leaves '{compartment}' at a rate")
    if stages < 1 or not exits:
        raise InputError(f"'{compartment}' needs one stage or more, and a rate that ends the stay.")
    parts = [f"{compartment}_{stage + 1}" for stage in range(stages)]
    split = {name: [name] for name in model.compartments} | {compartment: parts}
    onward = Formula("*", (stages, Formula("+", tuple(rates[name] for name in exits))))
    flows = [(f"{a}_to_{b}", Flow(a, b, rate=onward)) for a, b in pairwise(parts)]
    for name, flow in model.flows.items():
        weights = flow.infectious and {p: w for c, w in flow.infectious.items() for p in split[c]}
        new = replace(flow, target=flow.target and split[flow.target][0], infectious=weights)
        if name in exits:
            rate = Formula("*", (stages, rates[name]))
            flows.append((name, replace(new, source=parts[-1], rate=rate)))
        elif flow.source == compartment:
            for stage, part in enumerate(parts, 1):
                target = part if flow.target == compartment else flow.target
                copy = replace(new, source=part, target=target, pool=_pool(name, flow))
                flows.append((f"{name}_{stage}", copy))
        else:
            flows.append((name, new))
    return _rebuilt(model, split, [part for each in split.values() for part in each], flows)


def stratified(
    model: Declaration,
    strata: Sequence[str],
    factors: Mapping[str, Mapping[str, Value]] | None = None,
    infectiousness: Mapping[str, Value] | None = None,
) -> Declaration:
    """Copy each compartment and flow for each stratum, as `S_dosed` and `infection_dosed`.

    `factors[flow][stratum]` multiplies a flow's rate. People start, and arrive, in the first
    stratum. The copies of a flow with an amount share it.
    """
    factors, infectiousness = factors or {}, infectiousness or {}
    _require(factors, model.flows, "a flow")
    for by_stratum in (*factors.values(), infectiousness):
        _require(by_stratum, strata, "a stratum")
    flows = []
    for name, flow in model.flows.items():
        weights: dict[str, Value] | None = None
        if flow.infectious:
            weights = {
                f"{compartment}_{stratum}": Formula("*", (weight, infectiousness.get(stratum, 1)))
                for compartment, weight in flow.infectious.items()
                for stratum in strata
            }
        for stratum in strata if flow.source else strata[:1]:
            source, target = (end and f"{end}_{stratum}" for end in (flow.source, flow.target))
            key = "share" if flow.kind == "share" else "rate"
            own, factor = getattr(flow, key), factors.get(name, {}).get(stratum, 1)
            scaled: dict[str, Any] = {key: Formula("*", (1 if own is None else own, factor))}
            copy = replace(flow, source=source, target=target, infectious=weights, **scaled)
            flows.append((f"{name}_{stratum}", replace(copy, pool=_pool(name, flow))))
    split = {name: [f"{name}_{stratum}" for stratum in strata] for name in model.compartments}
    order = [part for layer in zip(*split.values(), strict=True) for part in layer]
    return _rebuilt(model, split, order, flows)


def moved(
    model: Declaration, name: str, source: str, target: str, among: Sequence[str], **how: Any
) -> Declaration:
    """Add a dose, or waning: flows `name_S`, … from one stratum to another, `among` compartments.

    `how` holds the keywords of `Flow`. The flows share any amount.
    """
    flows = {f"{name}_{c}": Flow(f"{c}_{source}", f"{c}_{target}", **how) for c in among}
    return model.with_flows(**{key: replace(f, pool=_pool(name, f)) for key, f in flows.items()})


def _pool(name: str, flow: Flow) -> str | None:
    return flow.pool or name if flow.kind == "amount" else None


def _require(names: Iterable[str], known: Iterable[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"'{name}' is not {what}. {suggestion(name, known)}")


def _rebuilt(
    model: Declaration,
    split: Mapping[str, list[str]],
    compartments: list[str],
    flows: list[tuple[str, Flow]],
) -> Declaration:
    return replace(
        model,
        compartments=tuple(compartments),
        flows=named_once(flows),
        initial={split[name][0]: value for name, value in model.initial.items()},
        initial_share={split[name][0]: value for name, value in model.initial_share.items()},
        living=model.living and [part for name in model.living for part in split[name]],
        infected=model.infected and [part for name in model.infected for part in split[name]],
    )
