"""A model as a file that needs nothing of boilerlab: Python, C, an FMU or a workbook."""
