"""The lognormal set-ups behind the figures of Brigo, Pede and Petrelli, as values for presets."""

from app.pages.models_setups import parameter_mode
from app.state.settings import Value


def paper_setup(**values: float) -> dict[str, Value | None]:
    """Their Table 2, with no interest and quarterly premiums. `values` replace any of its parameters."""
    model = {"a": 1e-4, "b": -210.0, "y0": -4.089, "sigma_y": 0.2, "sigma_z": 0.1, "gamma": 0.0, "rho": 0.0} | values
    return {
        **{f"lognormal.{name}" if name in ("a", "b", "y0") else name: value for name, value in model.items()},
        **parameter_mode("lognormal", "quarterly"),
    }
