"""From files, tables and formulas to a checked design."""
