"""The workbench: from a file to an analysis, with no code to write."""
