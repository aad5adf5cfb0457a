"""Finding the active effects of unreplicated two-level designs."""
