"""What an air heater's temperatures mean for its boiler."""

from __future__ import annotations

from dataclasses import dataclass

from ..physics.combustion import Combustion, efficiency_by_losses
from ..physics.dew_point import acid_dew_point, water_dew_point
from ..physics.fuels import Coal


@dataclass(frozen=True, kw_only=True)
class Boiler:
    """The boiler whose flue gas leaves through the air heater."""

    coal: Coal
    excess_air: float
    air_temperature: float
    other_losses: float
    """All losses except that of the exit gas, as a fraction of the heating value."""

    def outputs(self, gas_exit_temperature: float, coldest_metal_temperature: float) -> dict[str, float]:
        """The efficiency, the exit-gas loss and the dew points. All temperatures are in K."""
        combustion = Combustion(self.coal, self.excess_air)
        loss = float(combustion.exit_gas_loss(gas_exit_temperature, self.air_temperature))
        acid = acid_dew_point(combustion.products, self.coal)
        return {
            "exit_gas_loss": loss,
            "efficiency": float(efficiency_by_losses(loss)) - self.other_losses,
            "water_dew_point": water_dew_point(combustion.products),
            "acid_dew_point": acid,
            "dew_point_margin": coldest_metal_temperature - acid,
        }
