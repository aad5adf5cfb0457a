"""From results to stories. These read what the core recorded, and compute no statistic."""
