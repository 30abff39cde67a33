"""From quotes to γ and ρ."""
