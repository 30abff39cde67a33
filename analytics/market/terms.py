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
        "recovery_conversion", "Rc", "Conversion recovery", None, (0.0, 0.99), (0.0, 0.9, 0.01),
        "Recovery at which a conventional spread turns into an upfront. Unless given it is a recovery that is typed "
        "or in the file, or else the name's standard one.", "%",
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
        "rate_contract", "r̂", "Interest rate, contract currency", None, (-0.2, 1.0), (-0.02, 0.1, 0.0005),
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
TOO_UNCERTAIN = "recovery_sd (recovery uncertainty) is too large: a recovery with mean R allows at most √(R(1 − R))."

SPOT = Parameter(
    "spot", "Z", "Spot", None, (1e-9, 1e9), (0.5, 2.0, 0.0001),
    "Price of one contract unit in liquid units: EURUSD, for a EUR contract on a name that trades in USD.",
)  # fmt: skip
OPTION_VOL = Parameter(
    "option_vol", "σ", "CDS option volatility", None, (0.0, 3.0), (0.1, 1.5, 0.01),
    "Black volatility of a one-month at-the-money option on the 5Y CDS.", "%", excludes_low=True,
)  # fmt: skip
