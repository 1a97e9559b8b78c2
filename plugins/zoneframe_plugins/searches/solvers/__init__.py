"""One optimisation model, and its translations for MILP solvers and CP-SAT."""
