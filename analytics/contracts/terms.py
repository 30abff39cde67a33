"""What the contracts take besides a market and a model."""

from analytics.parameters import Parameter

OPTION_STRIKE = Parameter(
    "option_strike", "K", "Option strike", None, (0.0, 10.0), (0.0, 0.1, 0.0001),
    "Spread at which a CDS option enters its swap. Unless given, each currency's own forward.", "bp", excludes_low=True,
)  # fmt: skip
OPTION_VOLATILITY = Parameter(
    "option_volatility", "σ", "Spread volatility", None, (0.0, 5.0), (0.0, 1.5, 0.01),
    "Black volatility of the forward spread. Unless given, the one that the model implies.", "%",
)  # fmt: skip
FX_STRIKE = Parameter(
    "fx_strike", "K", "Forward's rate", None, (1e-9, 1e9), (0.5, 2.0, 0.0001),
    "Liquid units paid for one contract unit under the FX forward. Unless given, the market forward.",
)  # fmt: skip
