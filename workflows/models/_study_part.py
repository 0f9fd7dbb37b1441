"""What a model remembers of its study: the expressions, and whether the part was the user's own."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..core._derived import RuledPart, Rules, rules_of, with_rules
from ..core.component import Component
from ..core.registry import get_part, part_names

if TYPE_CHECKING:
    import pandas as pd

    from ...surrogate import Model

_ATTACHED = "_part"


def remembering(model: Model, part: Component, *, own: bool) -> Model:
    """The model with its study's rules. An `own` part is not installed, even if an installed one has its name."""
    rules = rules_of(part)
    notes = ({"rules": rules.to_data()} if rules else {}) | ({"own_part": True} if own else {})
    fixed = {name: value for name, value in model.fixed.items() if name not in rules.derived}
    return replace(model, fixed=fixed, metadata=model.metadata | notes)


def attach_part(model: Model, part: Component) -> Model:
    """Make `part_for` give `part` for this model object. It is not saved with the model."""
    base = part.base if isinstance(part, RuledPart) else part
    if not _fits(model, with_rules(base, model_rules(model))):
        raise ValueError(f"{part.name} does not have the parameters that this model learnt from; name the right part")
    vars(model)[_ATTACHED] = base
    return model


def part_for(model: Model) -> Component | None:
    """The model's part with its study's rules, if it is attached or installed, and still has the same parameters."""
    part = vars(model).get(_ATTACHED)
    if part is None:
        if model.metadata.get("own_part") or model.metadata.get("part") not in part_names():
            return None
        part = get_part(model.metadata["part"])
    part = with_rules(part, model_rules(model))
    if not _fits(model, part):
        return None
    for name, value in (model.fixed | model.defaults).items():
        if isinstance(value, str) and any(each.name == name and each.numeric for each in part.parameters):
            raise ValueError(f"the model is damaged: its {name} is {value!r}, not a number; train it again")
    return part


def _fits(model: Model, part: Component) -> bool:
    return {*model.input_names, *model.fixed, *model_rules(model).derived} <= {each.name for each in part.parameters}


def model_rules(model: Model) -> Rules:
    """The derived parameters and the constraints of the model's study."""
    if "rules" not in model.metadata:
        return Rules()
    try:
        return Rules.from_data(
            model.metadata["rules"], [*model.input_names, *model.fixed, *model.units, *model.outputs]
        )
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError("the model's derived parameters are damaged; run its study again") from None


def derived_columns(model: Model, designs: pd.DataFrame) -> pd.DataFrame:
    """The derived parameters of designs that give each of the model's inputs. Without any, it has no columns."""
    import numpy as np
    import pandas as pd

    rules = model_rules(model)
    found: dict[str, Any] = rules.columns(model.fixed | {name: designs[name] for name in model.input_names})
    table = pd.DataFrame({name: np.broadcast_to(found[name], len(designs)) for name in rules.derived}, designs.index)
    part = part_for(model) if rules.derived else None
    counts = [name for name in table if part and part.parameter(name).integer and (table[name] % 1 == 0).all()]
    return table.astype(dict.fromkeys(counts, int))


def refuse_derived(model: Model, name: str) -> None:
    """Raise `ValueError` if `name`, which the user wants to set, follows from the model's inputs."""
    from ..core.parameters import fold

    for derived, expression in model_rules(model).derived.items():
        if fold(derived) == fold(name):
            raise ValueError(f"{derived} is derived as {expression} in this model; set the inputs that it follows from")
