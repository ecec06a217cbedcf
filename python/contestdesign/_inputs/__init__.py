"""Reading what users pass: arrays, SciPy's objects and their own functions."""
