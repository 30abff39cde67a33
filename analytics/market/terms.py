"""What a price depends on besides the quotes and the model: recovery, rates and the assumed error of a mid."""

from analytics.parameters import Parameter, by_name

TERMS = by_name(
    Parameter(
        "recovery", "R", "Recovery", 0.4, (0.0, 0.99), (0.0, 0.9, 0.01),
        "Share of notional recovered at default in the liquid currency.", "%",
    ),
    Parameter(
        "recovery_contract", "R̂", "Contract recovery", None, (0.0, 0.99), (0.0, 0.9, 0.01),
        "Recovery in the contract currency. Unless given it is the same.", "%",
    ),
    Parameter(
        "recovery_sd", "sR", "Recovery uncertainty", 0.0, (0.0, 0.5), (0.0, 0.35, 0.005),
        "Standard deviation of the recovery. Above zero, a harsher default brings both a lower recovery and a deeper "
        "devaluation, so the contract currency expects to recover more.", "%",
    ),
    Parameter(
        "rate", "r", "Interest rate", 0.02, (-0.2, 1.0), (-0.02, 0.1, 0.0005),
        "Flat liquid-currency rate: continuous, ACT/365F.", "%",
    ),
    Parameter(
        "rate_contract", "r̂", "Contract rate", None, (-0.2, 1.0), (-0.02, 0.1, 0.0005),
        "Flat contract-currency rate. Unless given it is the same.", "%",
    ),
    Parameter(
        "quote_error", "ε", "Error of a mid", 0.03, (0.0, 1.0), (0.005, 0.2, 0.005),
        "Assumed relative standard error of a quote that has no bid and ask.", "%", excludes_low=True,
    ),
    Parameter(
        "coupon", "c", "Standard coupon", 0.01, (0.0, 0.5), (0.0025, 0.1, 0.0025),
        "Running coupon of upfronts, and of conventional spreads whose file gives none.", "bp",
    ),
)  # fmt: skip
