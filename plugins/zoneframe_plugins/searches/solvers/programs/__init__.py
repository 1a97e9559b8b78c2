"""The formulations of the model as a mixed-integer linear program."""
