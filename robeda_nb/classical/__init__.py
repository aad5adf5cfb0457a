"""Least squares: the classical ANOVA table and the check for non-additivity."""
