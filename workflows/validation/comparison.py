"""What `validate` sets beside CFD. A part's `Component.comparisons` returns these."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ...physics.correlations import Correlation
    from ..core.component import Component
    from ..core.formula import Formula

Run = Mapping[str, Any]
"""One CFD run or measurement: every parameter of the part and the outputs that it gave, by name."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One hand method for one quantity. `from_correlation` and `from_hand` fill most of it in."""

    name: str
    output: str
    """The part's output that the method predicts."""
    predict: Callable[[Run], float]
    observe: Callable[[Run], float] | None = None
    """The run's value on the method's own definitions, where those are not the output's."""
    groups: Callable[[Run], Mapping[str, Any]] = lambda run: {}
    """The method's arguments, such as Re and Pr, on its own definitions of length, velocity and temperature."""
    axis: str = ""
    """The group, parameter or output along which verdicts are given; by default the first of them that varies."""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Where its source supports it: bounds on groups or parameters. Runs outside get verdicts of their own."""
    applies: Callable[[Run], bool] = lambda run: True
    """False for a design that it is not meant for at all, such as one without plates."""
    stated_error: float | None = None
    """The fraction by which it claims to be right; `validate` assumes one where none is stated."""
    constants: Mapping[str, float] = field(default_factory=dict)
    """If it is a power law: ``factor``, and the exponent of each group. They are what is refitted."""
    linearise: Callable[[float], float] | None = None
    """Turns the quantity into that power law. Prefer `formula`, whose refit is printed as the quantity itself."""
    formula: tuple[Formula, Callable[[Run], Mapping[str, float]]] | None = None
    """The method as a formula, and a function that gives its variables in a run. Its constants are then refitted."""
    equation: str = ""
    definitions: str = ""
    """What each symbol of `equation` means, with its unit."""
    source: str = ""

    @classmethod
    def from_correlation(
        cls, correlation: Correlation, output: str, groups: Callable[[Run], Mapping[str, Any]], **others: Any
    ) -> Comparison:
        """`groups` gives the correlation's arguments by name. `others` replace any field."""
        given = {"Length": correlation.length, "Velocity": correlation.velocity, "Temperature": correlation.temperature}
        scales = [f"{name}: {text}." for name, text in given.items() if text != "none"]
        described: dict[str, Any] = {
            "name": correlation.name,
            "predict": lambda run: correlation.function(**groups(run)),
            "ranges": correlation.ranges,
            "stated_error": correlation.stated_error,
            "constants": correlation.constants,
            "equation": correlation.equation,
            "definitions": " ".join([*scales, correlation.notes]).strip(),
            "source": correlation.source,
        }
        return cls(output=output, groups=groups, **described | others)

    @classmethod
    def from_hand(
        cls,
        name: str,
        part: str | Component,
        output: str,
        *,
        hand_output: str = "",
        settings: Mapping[str, object] | None = None,
        **others: Any,
    ) -> Comparison:
        """The part's whole hand calculation of the same design, with `settings` changed.

        Its `hand_output` is set beside the run's `output`; by default they have the same name.
        """

        def predict(run: Run) -> float:
            from ..core.registry import get_part

            component = get_part(part)
            if component.hand is None:
                raise ValueError(f"{component.name} has no hand method")
            design = {parameter.name: run[parameter.name] for parameter in component.parameters}
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                return component.hand(design | dict(settings or {})).outputs[hand_output or output]

        return cls(name=name, output=output, predict=predict, **others)


@dataclass(frozen=True)
class Comparisons(Sequence[Comparison]):
    """A part's comparisons, with how best to run CFD for them. A plain list serves where the defaults do."""

    entries: Sequence[Comparison]
    models: Sequence[Mapping[str, object]] = ()
    """Equally credible physical models, each as the parameters that select it: ``{"turbulence": "kOmega"}``.

    Each is run at the probe designs, and the largest change that one makes is the model's share of CFD's band.
    """
    vary: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """What to sample, where the part's own `ranges` miss those of the correlations."""
    fixed: Mapping[str, object] = field(default_factory=dict)
    """Settings that go with `vary`."""
    modelled: Callable[[Run], bool] = lambda run: True
    """False for a run that needs none of the `models`, such as a laminar one."""

    @property
    def switches(self) -> list[str]:
        """The parameters that select the `models`."""
        return list(dict.fromkeys(name for model in self.models for name in model))

    def choices(self, part: Component) -> list[dict[str, Any]]:
        """The value of every switch: first by default, then for each of `models`."""
        switches = [part.parameter(name) for name in self.switches]
        return [
            {switch.name: switch.parse(model.get(switch.name, switch.default)) for switch in switches}
            for model in ({}, *self.models)
        ]

    def __getitem__(self, index: Any) -> Any:
        return self.entries[index]

    def __iter__(self) -> Iterator[Comparison]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)
