"""An insurer's reporting templates as files: our own workbook and table, and a copy of EIOPA's workbook."""
