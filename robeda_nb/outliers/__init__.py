"""Rules that flag outliers, and values that replace them."""
