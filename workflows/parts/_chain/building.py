"""Making a part out of a chain's steps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...core.component import Component
from ...core.options import SolveOptions
from ...core.parameters import Design, Output, Parameter
from ...core.registry import get_part
from ...core.result import Result
from .loop import Loop
from .methods import by_cfd, by_surrogate, stage_model
from .running import Method, run
from .stage import Stage, Step

_CFD_DRIFT, _SURROGATE_DRIFT = 0.02, 1e-4


def chain(
    *,
    name: str,
    summary: str,
    parameters: Sequence[Parameter],
    outputs: Sequence[Output],
    steps: Sequence[Step],
    guesses: Mapping[str, float] | None = None,
    **others: Any,
) -> Component:
    """Join parts into a new part, which `hand`, `solve`, studies and `validate` take like any other.

    `steps` run in order. Each is a `Stage`, or a function from the values so far to further values. `outputs` name
    the values to report. If a step needs a value that a later one gives, start it in `guesses`: the steps then repeat
    until it settles. `others` are further fields of `Component`, such as ``check`` or ``ranges``.

    Each stage gains the parameters ``NAME_method`` and ``NAME_model``. Each main output ``y`` gains ``y_lower`` and
    ``y_upper``, which hold the errors that the stages' readings declare, and those of their surrogates.

    >>> from boilerlab.workflows import hand
    >>> from boilerlab.workflows.parts._chain import Reading
    >>> pipe = Stage("pipe", "pipe", lambda state: {"length": state["length"]},
    ...              {"pipe_heat": Reading("heat", hand_error=0.1)})
    >>> bundle = chain(name="bundle", summary="Ten pipes", parameters=[Parameter("length", 2.0, "m", "Length")],
    ...                outputs=[Output("heat", "W", "Heat of all pipes", main=True)],
    ...                steps=[pipe, lambda state: {"heat": 10 * state["pipe_heat"]}])
    >>> found = hand(bundle).outputs
    >>> round(found["heat_upper"] / found["heat"], 3)
    1.1
    """
    stages = [step for step in steps if isinstance(step, Stage)]
    declared = [*parameters, *(each for stage in stages for each in _choices(stage))]
    taken = [*(each.name for each in declared), *(reading for stage in stages for reading in stage.readings)]
    if twice := [each for each, count in Counter(taken).items() if count > 1]:
        raise ValueError(f"{name} uses the name {twice[0]} twice; give each parameter, stage and reading its own")
    if unfit := [stage.name for stage in stages if not stage.name.isidentifier() or not get_part(stage.part).hand]:
        raise ValueError(f"the stage {unfit[0]!r} needs a name of letters and digits, and a part with a hand method")
    main = [output.name for output in outputs if output.main]

    def calculate(design: Design, folder: Path | None = None, options: SolveOptions | None = None) -> Result:
        loop, notes = Loop(steps, guesses or {}, design), list[str]()
        methods = {stage.name: _method(stage, loop, folder, options, notes) for stage in stages}
        chosen = {stage: method for stage, method in methods.items() if method}
        result = run(loop, chosen, [output.name for output in outputs], main)
        if missing := [each for each in main if result.good and each not in result.outputs]:
            raise ValueError(f"no step of {name} gives its main output {missing[0]}")
        return replace(result, warnings=[*notes, *result.warnings])

    return Component(
        name=name,
        summary=summary,
        parameters=tuple(declared),
        outputs=tuple(each for output in outputs for each in (output, *_ends(output))),
        hand=calculate,
        solve=calculate if any(map(_has_cfd, stages)) else None,
        # Stored runs go stale with any stage's.
        revision=others.pop("revision", 1) + sum(get_part(stage.part).revision - 1 for stage in stages),
        **others,
    )


def _has_cfd(stage: Stage) -> bool:
    part = get_part(stage.part)
    return bool(part.cfd or part.solve)


def _choices(stage: Stage) -> list[Parameter]:
    if not _has_cfd(stage):
        return []
    part = get_part(stage.part).name
    return [
        Parameter(
            f"{stage.name}_method",
            "auto",
            "",
            f"How to calculate the stage {stage.name}; auto is hand for `hand`, and cfd for `solve` where it can",
            choices=("auto", "hand", "surrogate", "cfd"),
        ),
        Parameter(
            f"{stage.name}_model",
            "shipped",
            "",
            f"For the method surrogate: a model file or a study's folder of {part}, or shipped",
        ),
    ]


def _ends(output: Output) -> list[Output]:
    holds = "end of its 95 % interval, for the errors of the stages' methods but not of the inputs"
    ends = ("lower", "upper") if output.main else ()
    return [
        replace(output, name=f"{output.name}_{end}", description=f"{end.title()} {holds}", main=False) for end in ends
    ]


def _method(
    stage: Stage, loop: Loop, folder: Path | None, options: SolveOptions | None, notes: list[str]
) -> Method | None:
    """The method that the design chooses for a stage, or None for its hand method. `folder` is None under `hand`."""
    choice, source = loop.design.get(f"{stage.name}_method", "hand"), loop.design.get(f"{stage.name}_model", "shipped")
    if choice == "surrogate" or (choice == "auto" and source != "shipped"):
        model = stage_model(stage, "" if source == "shipped" else source)
        return partial(by_surrogate, stage, model=model, loop=loop), _SURROGATE_DRIFT
    if choice == "cfd" and folder is None:
        raise ValueError(f"{stage.name}_method: cfd needs `boilerlab solve`; with `hand`, give hand or surrogate")
    if choice == "hand" or folder is None or options is None:
        return None
    if reason := stage.without_cfd(loop.walk({}, loop.guesses).by_hand[stage.name].inputs):
        if choice == "cfd":
            raise ValueError(f"{stage.name}_method: {reason}; give hand or auto")
        notes.append(f"{stage.name}: calculated by hand, since {reason}")
        return None
    return partial(by_cfd, stage, folder=folder, options=options), _CFD_DRIFT
