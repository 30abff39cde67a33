"""From roles to tidy tables: quotes, exchange rates, rate curves and books."""
