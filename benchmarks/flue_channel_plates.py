"""Are 45° and 30–37 mm the best plates at equal fan power?

    python benchmarks/flue_channel_plates.py out/plates    # about 2 CPU minutes; resumes if stopped

The shipped surrogate finds, for each plate, the velocity that takes the fan power of the source's plates. Real runs
then check the best of them, and add the channel without plates.
"""

from __future__ import annotations

import sys

import numpy as np

from boilerlab.workflows import Result, load_model, run_designs

VELOCITY, GAS_TEMPERATURE = 5.0, 700.0
SOURCE = (0.035, 45.0)
WIDTHS, ANGLES = (0.015, 0.020, 0.025, 0.030, 0.035, 0.040), (25.0, 35.0, 45.0, 60.0, 75.0)
MODEL = load_model("flue-channel")
VELOCITIES = np.geomspace(2.5, 12, 200)


def design(width: float, angle: float, velocity: float) -> dict[str, float]:
    return {"plate_width": width, "plate_angle": angle, "velocity": velocity, "gas_temperature": GAS_TEMPERATURE}


def predicted(width: float, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Fan power and Nu at each velocity. The section is the same for all, so power goes as velocity × pressure drop."""
    columns = design(width, angle, 0) | {"velocity": VELOCITIES}
    found = MODEL.predict({name: np.broadcast_to(value, VELOCITIES.shape) for name, value in columns.items()})
    return VELOCITIES * found["pressure_gradient"].to_numpy(), found["nusselt"].to_numpy()


def at_power(power: float, powers: np.ndarray, values: np.ndarray) -> float:
    """Along a power law; `nan` beyond the points."""
    return float(np.exp(np.interp(np.log(power), np.log(powers), np.log(values), left=np.nan, right=np.nan)))


def fan_power(run: Result) -> float:
    return run.inputs["velocity"] * run.outputs["pressure_gradient"]


def main(folder: str) -> None:
    curves = {(width, angle): predicted(width, angle) for width in WIDTHS for angle in ANGLES}
    power = float(np.interp(VELOCITY, VELOCITIES, curves[SOURCE][0]))
    nusselt = {plate: at_power(power, *curve) for plate, curve in curves.items()}
    print("By the surrogate: Nu at equal fan power, over that of 35 mm at 45°")
    print("width", *(f"{angle:5.0f}°" for angle in ANGLES))
    for width in WIDTHS:
        print(f"{width * 1000:2.0f} mm", *(f"{nusselt[width, angle] / nusselt[SOURCE]:6.2f}" for angle in ANGLES))

    ranked = sorted((plate for plate in nusselt if np.isfinite(nusselt[plate])), key=nusselt.__getitem__)
    plates = [SOURCE, ranked[-1], ranked[0]]
    designs = [design(*plate, at_power(power, curves[plate][0], VELOCITIES)) for plate in plates]
    designs += [design(0.0, 45.0, velocity) for velocity in (2 * VELOCITY, 2.6 * VELOCITY)]
    runs = run_designs("flue-channel", designs, folder, fidelity="medium")
    if failed := [run.reason for run in runs if not run.good]:
        sys.exit(f"a run failed: {failed[0]}")

    source, plain = runs[0], runs[3:]
    print("\nBy CFD, over 35 mm at 45°     velocity  fan power     Nu   heat  temperature drop")
    names = ("nusselt", "heat", "temperature_drop")

    def show(label: str, velocity: float, used: float, values: list[float]) -> None:
        ratios = (value / source.outputs[name] for name, value in zip(names, values, strict=True))
        print(f"{label:28}{velocity:6.1f} m/s{used / fan_power(source):11.2f}", *(f"{ratio:6.2f}" for ratio in ratios))

    for label, (width, angle), run in zip(("source's", "best", "worst"), plates, runs, strict=False):
        values = [run.outputs[name] for name in names]
        show(f"{label}: {width * 1000:.0f} mm at {angle:.0f}°", run.inputs["velocity"], fan_power(run), values)
    powers = np.array([fan_power(run) for run in plain])
    velocity, *values = (
        at_power(fan_power(source), powers, np.array([(run.inputs | run.outputs)[name] for run in plain]))
        for name in ("velocity", *names)
    )
    show("no plates", velocity, fan_power(source), values)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
