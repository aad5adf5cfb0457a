"""A whole analysis of a file, as a page, a workbook, LaTeX or text."""
