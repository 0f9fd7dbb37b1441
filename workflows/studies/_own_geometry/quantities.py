"""The parameters and outputs of a user's geometry: the file's constants, the conditions of the flow, the results."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ...batch.design_table import RUN_COLUMNS
from ...core._cfd import CHECKS, TURBULENCE_MODELS
from ...core.parameters import Output, Parameter, fold
from ...core.units import parse_quantity

if TYPE_CHECKING:
    from ....geometry._geo_text import Constant

CONDITIONS = (
    Parameter("velocity", 1.0, "m/s", "Velocity at the inlet, uniform and square to it", (1e-4, 100)),
    Parameter("gas_temperature", 400.0, "K", "Temperature of the arriving gas", (250, 1500)),
    Parameter("wall_temperature", 300.0, "K", "Temperature of the cooled walls", (250, 1500)),
    Parameter("gas", "air", "", "air, flue, or shares by volume such as 'N2:76, CO2:13, H2O:11'"),
    Parameter(
        "turbulence_model",
        "auto",
        "",
        "auto is laminar below Re 2300 at the inlet, and kOmegaSST above",
        choices=("auto", *TURBULENCE_MODELS),
    ),
    Parameter("turbulence_intensity", 0.05, "", "Turbulence at the inlet, as a fraction of the velocity", (0.001, 0.3)),
    Parameter("reference_length", 0.0, "m", "Length in reynolds and nusselt; 0 takes hydraulic_diameter", (0, 100)),
)
_UNIT_IN_LABEL = re.compile(r"\s*(?:[\[(]|, )(m|cm|mm|in|deg|°|rad)[\])]?$")
_PLAUSIBLE = 30
"""A length given with a unit must be within this factor of the default, if the file does not state its unit."""


def outputs_of(kind: str, cooled: Sequence[str]) -> tuple[Output, ...]:
    """Those of a planar geometry are for one metre of depth. Without a `cooled` patch there are none of heat."""
    watts, flow, area = ("W/m", "kg/(s m)", "m²/m") if kind == "planar" else ("W", "kg/s", "m²")
    thermal = (
        Output("heat", watts, "Heat given to the cooled walls; negative if they heat the gas", main=True),
        Output("exit_temperature", "K", "Mixed exit temperature", main=True, datum="gas_temperature"),
        Output("temperature_drop", "K", "Inlet temperature minus mixed exit temperature", difference=True),
        Output("heat_flux", "W/m²", "Mean heat flux into the cooled walls"),
        Output("heat_transfer_coefficient", "W/(m² K)", "Mean heat flux over the log-mean temperature difference"),
        Output("nusselt", "", "Mean Nusselt number, with the conductivity at the mean gas temperature"),
        Output("cooled_area", area, "Area of the cooled walls"),
        *(Output(f"heat_to_{name}", watts, f"Heat given to {name}") for name in cooled if len(cooled) > 1),
    )
    return (
        *(thermal if cooled else ()),
        Output("pressure_drop", "Pa", "Static pressure at the inlet minus that at the outlet", main=True),
        Output("pressure_loss", "Pa", "Total pressure at the inlet minus that at the outlet"),
        Output("mass_flow", flow, "Mass flow of the gas"),
        Output("hydraulic_diameter", "m", "Hydraulic diameter of the inlet"),
        Output("reynolds", "", "Reynolds number at the inlet"),
        Output("prandtl", "", "Prandtl number at the inlet"),
        Output("non_orthogonality", "deg", "CFD: largest non-orthogonality of the mesh; above 70 is poor"),
        Output("skewness", "", "CFD: largest skewness of the mesh; above 4 is poor"),
        *CHECKS,
    )


def parameters_of(
    constants: Sequence[Constant],
    defaults: Mapping[str, float],
    given: Mapping[str, object],
    *,
    file: str,
    unit: str,
    outputs: Sequence[Output],
) -> Iterator[Parameter]:
    """The constants that can be set. `given` is what the study sets or varies, and `unit` the file's unit of length.

    A constant whose default is calculated from others follows them, as in gmsh, unless it is `given`.
    """
    from ....geometry._geo_text import REFINEMENT

    conditions = {condition.name: condition for condition in CONDITIONS}
    taken = {*RUN_COLUMNS, *(output.name for output in outputs)}
    taken |= {condition.name for condition in CONDITIONS if not condition.numeric}
    names = {constant.name for constant in constants}
    for constant in constants:
        name = constant.name
        settings = [raw for key, raw in given.items() if key == name or (key not in names and fold(key) == fold(name))]
        hindrances = {
            "is set by the fidelity; choose coarse, medium or fine": name == REFINEMENT,
            f"is ReadOnly in {file}": constant.attributes.get("ReadOnly", "0") != "0",
            f"gets another value later in {file}, so it would change nothing; remove that line": constant.overwritten,
            f"is the name of one of boilerlab's results or conditions; rename it in {file}": name in taken,
            f"is not defined when {file} runs with its defaults; move it out of its If": name not in defaults,
        }
        if reason := next((text for text, holds in hindrances.items() if holds), ""):
            if settings and name not in conditions:
                raise ValueError(f"{name} {reason}")
        elif name in conditions:  # The file reads a condition of the flow, and gives it a default.
            yield replace(conditions[name], default=conditions[name].parse(defaults[name]))
        elif settings or not constant.follows:
            parameter = _parameter(constant, defaults[name], file)
            yield parameter if parameter.unit or parameter.integer else _as_length(parameter, settings, file, unit)


def _parameter(constant: Constant, default: float, file: str) -> Parameter:
    """With the unit, the limits and the description that its attributes give."""
    attributes = constant.attributes
    label = attributes.get("Label") or re.sub(r"^\d+", "", attributes.get("Name", "").rpartition("/")[2]).strip()
    in_label = _UNIT_IN_LABEL.search(label)
    unit = attributes.get("Units") or (in_label[1] if in_label else "")
    description = attributes.get("Help") or _UNIT_IN_LABEL.sub("", label) or f"A constant of {file}"
    low, high, step = (_number(attributes.get(name, "")) for name in ("Min", "Max", "Step"))
    limits = (low, high) if low is not None and high is not None and low <= default <= high else None
    switch = bool(re.fullmatch(r"\{\s*0\s*(=[^,]*)?,\s*1\s*(=[^,]*)?\}", attributes.get("Choices", "")))
    whole = default.is_integer() and (switch or (step == 1 and not unit))
    limits = (0, 1) if switch and default in (0, 1) else limits
    return Parameter(constant.name, int(default) if whole else default, unit.replace("°", "deg"), description, limits)


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    return None


def _texts(raw: object) -> Iterator[str]:
    """Every text in a value of ``[vary]`` or ``[fixed]``."""
    if isinstance(raw, str):
        yield raw
    elif isinstance(raw, Mapping | list | tuple):
        for each in raw.values() if isinstance(raw, Mapping) else raw:
            yield from _texts(each)


def _as_length(parameter: Parameter, settings: list[object], file: str, unit: str) -> Parameter:
    """A constant without a unit is a length, in the file's `unit`, if the study gives it as one."""
    for text in _texts(settings):
        with suppress(ValueError):
            parse_quantity(text, "")
            continue
        with suppress(ValueError):
            value, default = abs(parse_quantity(text, unit)), abs(float(parameter.default))
            if not value or default / _PLAUSIBLE < value < default * _PLAUSIBLE:
                return replace(parameter, unit=unit)
        if text.strip()[:1].isdigit():
            raise ValueError(
                f"{parameter.name}: {file} does not say in which unit it takes this constant; give a bare number, "
                f'or state the unit there, as in {parameter.name} = {{{parameter.default:g}, Units "{unit}"}}'
            )
    return parameter
