"""The robust ANOVA recipe, downsweeping and allowances."""
