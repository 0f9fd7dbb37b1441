"""The furnace's case: a gas ring in swirling air, burning at the rate at which turbulence mixes them."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..geometry.furnace import FUEL_RING, Furnace
from ..geometry.mesh import Floats, Mesh, Wedge
from ..physics.fuels import NORMAL_VOLUME, GasFuel
from ..physics.gas import PRESSURE, STANDARD_TEMPERATURE
from ..physics.radiation import STEFAN_BOLTZMANN, beam_length
from .dictionary import (
    Entries,
    fixed,
    format_entries,
    header,
    uniform,
    write_dictionaries,
    write_dictionary,
    write_field,
)
from .furnace_gas import FLAME_ZONE, FUEL, SPECIES, Mixture, radiation_files
from .furnace_numerics import FALLBACKS, NO_PARCELS, SOLUTION, schemes
from .plan import Plan
from .polymesh import PolyMesh, write_polymesh
from .turbulence import TURBULENT_PRANDTL, inlet_turbulence, write_turbulence

INLETS, COOLED = ("air", "fuel"), ("wall", "end")
WALLS = (*COOLED, "door", "radiator")
_INTENSITY = 0.1
"""Of the turbulence behind a burner's vanes and baffle."""
_FIRST_TEMPERATURE = 1200.0
_TUBE_ZONE = "tubes"


@dataclass(frozen=True, kw_only=True)
class Firing:
    fuel: GasFuel
    fuel_flow: float
    """Normal m³/s, at 25 °C."""
    excess_air: float
    air_temperature: float
    swirl_number: float
    """Angular over axial momentum, on the mouth's radius. The inflow turns as a solid body."""
    premixed: bool
    mixing_constant: float
    turbulence_model: str
    absorption_model: str
    wall_emissivity: float
    coolant_temperature: float
    coolant_resistance: float
    """From the fire's side of the wall to `coolant_temperature`, m² K/W."""
    tube_resistance: float = 0.0
    """With a bypass: the pressure that the smoke tubes lose, over ρw²/2 in the outlet's duct."""


def write_furnace(folder: Path, mesh: Mesh, shape: Furnace, firing: Firing) -> Plan:
    mixture = Mixture(firing.fuel, firing.excess_air)
    poly = _write_mesh(folder, mesh, shape)
    radius = shape.diameter / 2
    beam = float(beam_length(radius * shape.length, 2 * (shape.length + radius)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        radiation = radiation_files(
            mixture.combustion.products, beam, firing.absorption_model, (*COOLED, "radiator"), firing.wall_emissivity
        )
    numerics = {"system/fvSchemes": schemes(), "system/fvSolution": SOLUTION}
    write_dictionaries(
        folder,
        mixture.files(firing.mixing_constant)
        | radiation
        | numerics
        | {"constant/reactingCloud1Properties": NO_PARCELS},
    )
    gravity = {"dimensions": "[0 1 -2 0 0 0 0]", "value": (0, 0, 0)}
    write_dictionary(folder / "constant/g", gravity, "uniformDimensionedVectorField")

    if shape.damper_opening:
        write_dictionary(folder / "constant/fvOptions", _tubes(firing.tube_resistance / shape.duct_length))

    _write_scalars(folder, mixture, firing, _exits(shape))
    _write_flow(folder, mixture, firing, shape, mesh.points[mesh.cells[poly.planar_cells]].mean(axis=1))
    # No start_fields: near its swirl threshold the flame has two shapes, and a first guess would choose between them.
    return Plan(
        application="simpleReactingParcelFoam",
        max_iterations=500 * round(4 * math.sqrt(max(mesh.cell_count / 1500, 1))),
        check_every=25,
        conditions={
            **mixture.conditions,
            "duct_length": shape.duct_length,
            "warnings": [str(warning.message) for warning in caught],
        },
        fallbacks=FALLBACKS,
    )


def _exits(shape: Furnace) -> tuple[str, ...]:
    return ("outlet", "bypass") if shape.damper_opening else ("outlet",)


def _tubes(loss_per_metre: float) -> Entries:
    """The smoke tubes, as a porous stretch of the outlet's duct. Both exits then open to the same pressure."""
    axes = {"type": "cartesian", "origin": (0, 0, 0), "rotation": {"type": "axes", "e1": (1, 0, 0), "e2": (0, 1, 0)}}
    porous = {"type": "DarcyForchheimer", "d": (0, 0, 0), "f": (loss_per_metre,) * 3, "coordinateSystem": axes}
    return {
        "smokeTubes": {
            "type": "explicitPorositySource",
            "explicitPorositySourceCoeffs": {"selectionMode": "cellZone", "cellZone": _TUBE_ZONE, **porous},
        }
    }


def _write_mesh(folder: Path, mesh: Mesh, shape: Furnace) -> PolyMesh:
    """The polyMesh, with the zone of cells in which gas may burn, and the zone that stands for the tubes."""
    if isinstance(mesh.sweep, Wedge):  # put the flat faces, not the corners, at the true radius
        mesh = replace(mesh, points=mesh.points / [1, math.cos(math.radians(mesh.sweep.angle) / 2)])
    poly = write_polymesh(mesh, folder / "constant", dict.fromkeys((*INLETS, *_exits(shape)), "patch"))
    quenched = np.concatenate([poly.owner[faces] for name, faces in poly.patches.items() if name in WALLS])
    zones = {FLAME_ZONE: np.setdiff1d(np.arange(mesh.cell_count), quenched)}
    if shape.damper_opening:
        x = mesh.points[mesh.cells[poly.planar_cells], 0].mean(axis=1)
        zones[_TUBE_ZONE] = np.flatnonzero((x - shape.length if shape.through_flow else -x) > shape.duct_length)
        zones[FLAME_ZONE] = np.setdiff1d(zones[FLAME_ZONE], zones[_TUBE_ZONE])
    listed = format_entries(
        {
            name: {"type": "cellZone", "cellLabels": f"List<label> {len(cells)} ({' '.join(map(str, cells))})"}
            for name, cells in zones.items()
        }
    )
    text = f"{header('cellZones', 'regIOobject')}{len(zones)}\n(\n{listed})\n"
    (folder / "constant/polyMesh/cellZones").write_text(text)
    return poly


def _write_scalars(folder: Path, mixture: Mixture, firing: Firing, exits: tuple[str, ...]) -> None:
    """Species, temperature and radiation. The furnace starts full of hot products."""
    combustion = mixture.combustion
    closed = dict.fromkeys((*exits, *WALLS), "zeroGradient")
    air, products = combustion.air.mass_fractions, combustion.products.mass_fractions
    gas_share = firing.fuel.mass / (firing.fuel.mass + combustion.air_mass)
    for name in SPECIES:
        inflow = {"air": air.get(name, 0.0), "fuel": float(name == FUEL)}
        if firing.premixed:
            inflow = dict.fromkeys(INLETS, inflow["air"] * (1 - gas_share) + inflow["fuel"] * gas_share)
        boundary = {patch: fixed(value) for patch, value in inflow.items()}
        write_field(folder / "0" / name, products.get(name, 0.0), boundary | closed)

    absorbing = {"type": "externalWallHeatFluxTemperature", "kappaMethod": "fluidThermo", "qr": "qr"}
    cooled = {
        **absorbing,
        "mode": "coefficient",
        "Ta": f"constant {firing.coolant_temperature}",
        "h": uniform(1 / firing.coolant_resistance),
        "qrRelaxation": 0.5,
        "value": uniform(firing.coolant_temperature),
    }
    uncooled = {
        **absorbing,
        "mode": "flux",
        "q": uniform(0.0),
        "// Radiation answers a change of its temperature up to a hundred times as strongly as convection": None,
        "qrRelaxation": 0.01,
        "value": uniform(_FIRST_TEMPERATURE),
    }
    fuel_temperature = firing.air_temperature if firing.premixed else STANDARD_TEMPERATURE
    inlets = {"air": fixed(firing.air_temperature), "fuel": fixed(fuel_temperature)}
    surfaces = dict.fromkeys(COOLED, cooled) | {"radiator": uncooled}
    write_field(folder / "0/T", _FIRST_TEMPERATURE, {**inlets, **closed, **surfaces})

    glow = STEFAN_BOLTZMANN * _FIRST_TEMPERATURE**4
    grey = {name: {"type": "MarshakRadiation", "value": uniform(glow)} for name in surfaces}
    write_field(folder / "0/G", glow, {**dict.fromkeys(INLETS, "zeroGradient"), **closed, **grey})


def _write_flow(folder: Path, mixture: Mixture, firing: Firing, shape: Furnace, centres: Floats) -> None:
    """Velocity, pressure and turbulence."""
    combustion, radius = mixture.combustion, shape.burner_diameter / 2
    per_kelvin = firing.fuel_flow / 273.15 / (math.pi * radius**2)
    air = per_kelvin * firing.air_temperature * combustion.air_mass / combustion.air.molar_mass * NORMAL_VOLUME
    fuel = per_kelvin * (firing.air_temperature if firing.premixed else STANDARD_TEMPERATURE)
    mean = air + fuel
    axial = dict.fromkeys(INLETS, mean) if firing.premixed else {"air": air / (1 - FUEL_RING), "fuel": fuel / FUEL_RING}

    def inlet(velocity: float) -> Entries:
        return {
            "type": "cylindricalInletVelocity",
            "origin": (0, 0, 0),
            "axis": (1, 0, 0),
            "axialVelocity": velocity,
            "radialVelocity": 0,
            "rpm": 2 * firing.swirl_number * mean / radius * 30 / math.pi,
            "value": uniform((velocity, 0.0, 0.0)),
        }

    still = uniform((0.0, 0.0, 0.0))
    boundary: dict[str, Entries | str] = {name: inlet(velocity) for name, velocity in axial.items()}
    exits = _exits(shape)
    boundary |= {name: {"type": "inletOutlet", "inletValue": still, "value": still} for name in exits}
    boundary |= dict.fromkeys(WALLS, "noSlip")
    write_field(folder / "0/U", mean * _jet(shape, *centres.T), boundary)
    write_field(
        folder / "0/p",
        PRESSURE,
        {**dict.fromkeys((*INLETS, *WALLS), "zeroGradient"), **dict.fromkeys(exits, fixed(PRESSURE))},
    )

    both = f'"({"|".join(INLETS)})"'
    inflow = inlet_turbulence(mean, _INTENSITY, 0.07 * shape.burner_diameter)
    write_turbulence(folder, firing.turbulence_model, inflow, walls=WALLS, inlet=both, outlet=f'"({"|".join(exits)})"')
    # No eddies across the mouth: they would carry gas in, and heat out, beside the flows that are set.
    own: dict[str, tuple[float, Entries]] = {
        "nut": (0.0, {"type": "nutkWallFunction"}),
        "alphat": (0.0, {"type": "compressible::alphatWallFunction", "Prt": TURBULENT_PRANDTL}),
        "epsilon": (inflow["epsilon"], {"type": "epsilonWallFunction"}),
    }
    for name, (value, wall) in own.items():
        outlet = {"type": "zeroGradient" if value else "calculated", "value": uniform(value)}
        walls = {patch: {**wall, "value": uniform(value)} for patch in WALLS}
        write_field(folder / "0" / name, value, {both: fixed(value), **dict.fromkeys(exits, outlet), **walls})


def _jet(shape: Furnace, x: Floats, r: Floats) -> Floats:
    """A first guess, per unit of the burner's velocity: a spreading jet, and its return along the wall."""
    mouth, bore = shape.burner_diameter / 2, shape.diameter / 2
    far_end = shape.length - (shape.radiator_length if shape.radiator_diameter else 0)

    def stream_function(x: Floats, r: Floats) -> Floats:
        run = np.maximum(x - shape.flame_position, 0)
        width = mouth + 0.1 * run
        carried = (1 + 0.6 * run / mouth) * np.clip((far_end - x) / bore, 0, 1) * mouth**2 / 2
        return carried * ((r / bore) ** 2 * np.expm1(-((bore / width) ** 2)) - np.expm1(-((r / width) ** 2)))

    step = 1e-3 * mouth
    axial = stream_function(x, r + step) - stream_function(x, r - step)
    radial = stream_function(x - step, r) - stream_function(x + step, r)
    return np.column_stack([axial, radial, 0 * x]) * ((x > shape.flame_position) / (2 * step * r))[:, None]
