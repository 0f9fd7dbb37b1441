"""Results of one period of a repeating passage, in dimensionless terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .case import SolvedCase
from .evaluation import Evaluation
from .grid import Floats
from .stream import Stream, resolution_warnings


@dataclass(frozen=True)
class Period:
    """What one snapshot holds, or the mean of many. All but `excess` and `fluxes` are sums over faces or cells."""

    mass_flow: float
    leak: float
    """The mass flow through the cut minus the mean of those through all other sections."""
    heats: Floats
    """Into each cooled wall, W."""
    carried: float
    """The enthalpy over the walls' that enters upstream, W."""
    renewed: float
    """The enthalpy that the jump adds to the gas, W."""
    stored: float
    """The enthalpy over the walls' inside the period, J."""
    drag: float
    fluxes: Floats
    """The mass flow through each face of the cut."""
    excess: Floats
    """The temperature over the walls' on each upstream face."""
    jump: Floats

    @classmethod
    def of(cls, case: SolvedCase) -> Period:
        given = case.conditions
        stream, wall = Stream(case, given["gas"], "upstream", "downstream"), given["wall_temperature"]
        (capacity,), (density,) = given["gas"]["heat_capacity"], given["gas"]["density"]
        fluxes, excess = -case.on("upstream", "phi"), case.on("upstream", "T") - wall
        jump = excess + wall - case.on("downstream", "T")
        return cls(
            mass_flow=float(fluxes.sum()),
            leak=_leak(case),
            heats=np.array([stream.heat(name) for name in given["cooled"]]),
            carried=capacity * float(fluxes @ excess),
            renewed=capacity * float(fluxes @ jump),
            stored=capacity * density * float(case.grid.volumes @ (case.cells("T") - wall)),
            drag=float(sum(stream.force(name)[0] for name in (*given["cooled"], *given["insulated"]))),
            fluxes=fluxes,
            excess=excess,
            jump=jump,
        )

    @classmethod
    def mean(cls, periods: list[Period]) -> Period:
        return cls(**{name: np.mean([vars(each)[name] for each in periods], axis=0) for name in vars(periods[0])})

    @property
    def decay(self) -> float:
        """The share of the entering excess temperature that the walls take away."""
        return float(self.heats.sum() / np.float64(self.carried))

    @property
    def periodicity_error(self) -> float:
        """How far the jump is from a constant share of the excess temperature, as a fraction of its size."""
        share, weights = self.renewed / np.float64(self.carried), np.abs(self.fluxes)
        mixed = np.average(np.abs(self.jump), weights=weights)
        return float(np.sqrt(np.average((self.jump - share * self.excess) ** 2, weights=weights)) / mixed)

    def outputs(self, case: SolvedCase) -> dict[str, float]:
        """The coefficient is on the cooled walls and the log-mean difference. Friction is Darcy's, on twice `width`."""
        given, gas = case.conditions, {name: fit[0] for name, fit in case.conditions["gas"].items()}
        areas = np.array([case.patches[name].areas.sum() for name in given["cooled"]])
        units = -math.log1p(-self.decay) if self.decay < 1 else math.nan
        coefficient = units * self.mass_flow * gas["heat_capacity"] / areas.sum()
        mass_flux, gradient = self.mass_flow / given["width"], self.drag / case.grid.volumes.sum()
        nusselt = coefficient * given["diameter"] / gas["conductivity"]
        local = nusselt * self.heats / areas * areas.sum() / self.heats.sum()
        return {
            "nusselt": float(nusselt),
            "friction_factor": float(gradient * 2 * given["width"] * 2 * gas["density"] / mass_flux**2),
            "transfer_units": units,
            "flow_error": mass_flux * given["diameter"] / gas["viscosity"] / given["reynolds"] - 1,
            **{
                f"{name.removesuffix('s')}_nusselt": float(each)
                for name, each in zip(given["cooled"], local, strict=True)
            },
        }


def similar_jump(periods: Sequence[Period]) -> tuple[Floats, float]:
    """The jump that is a constant share of the excess temperature that it causes, and that share.

    `periods` are solutions of one flow with different jumps. The excess is linear in the jump, so this is an
    eigenproblem, and Arnoldi's method finds the best mixture of them. Merely repeating the last solution's shape takes
    dozens of solutions where two lanes of gas cool at nearly the same rate.
    """
    last = periods[-1]
    weights = np.sqrt(np.abs(last.fluxes))[:, None]
    jumps, excesses = (np.column_stack([getattr(each, name) for each in periods]) for name in ("jump", "excess"))
    values, vectors = np.linalg.eig(np.linalg.lstsq(weights * jumps, weights * excesses, rcond=2e-3)[0])
    best = int(values.real.argmax())
    shape = excesses @ vectors[:, best].real
    shape, share = shape * (last.fluxes @ last.excess) / (last.fluxes @ shape), 1 / float(values[best].real)
    if len(periods) == 1 or shape.min() < -0.02 * shape.max() or not 0.5 < share / last.decay < 2:
        shape, share = last.excess, last.decay
    return share * shape, share


def _leak(case: SolvedCase) -> float:
    """The two ends carry the same flow by construction, so only the sections between them can show a leak."""
    grid, inner = case.grid, case.cells("phi")
    x = grid.centres[:, 0] / case.conditions["length"]
    ends = case.on("downstream", "phi") @ (x[case.patches["upstream"].cells] + 1 - x[case.patches["downstream"].cells])
    return float(case.flow("downstream") - ends - inner @ (x[grid.neighbour] - x[grid.owner[: len(inner)]]))


def evaluate(case: SolvedCase) -> Evaluation:
    period, given = Period.of(case), case.conditions
    outputs = period.outputs(case) | {"periodicity_error": period.periodicity_error}
    stream = Stream(case, given["gas"], "upstream", "downstream")
    outputs |= stream.wall_resolution([*given["cooled"], *given["insulated"]])
    return Evaluation(
        outputs=outputs,
        watched={name: outputs[name] for name in ("nusselt", "friction_factor")},
        balances={
            "mass_imbalance": abs(period.leak / np.float64(period.mass_flow)),
            "energy_imbalance": float(abs(period.renewed / period.heats.sum() - 1)),
        },
        warnings=resolution_warnings(given["turbulence_model"], outputs["y_plus_mean"]),
    )


def draw(case: SolvedCase, into: Path) -> list[Path]:
    """Three periods side by side, with the excess temperature falling from one to the next."""
    from .pictures import draw_field, section

    cut, period, given = section(case), Period.of(case), case.conditions
    speed = period.mass_flow / (given["width"] * given["gas"]["density"][0])
    mixed = period.carried / (period.mass_flow * given["gas"]["heat_capacity"][0])
    cut.point_data["speed"] /= speed
    copies = [cut.translate((number * given["length"], 0, 0)) for number in range(3)]
    for number, copy in enumerate(copies):
        excess = cut.point_data["T"] - given["wall_temperature"]
        copy.point_data["excess"] = excess / mixed * (1 - period.decay) ** number
    whole = copies[0].merge(copies[1:], merge_points=False)
    return [
        draw_field(whole, "excess", "Excess temperature over its mixed value at the left", into / "temperature.png"),
        draw_field(whole, "speed", "Speed over the mean velocity", into / "velocity.png", colours="viridis"),
    ]
