"""Monte Carlo studies: of cut-offs, of scale estimates, and of outlier detectors."""
