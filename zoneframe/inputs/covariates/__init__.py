"""`[covariates]`: figures by beat and year."""
