"""Flow fields and solvers that know nothing of any one device."""
