"""The parts of tiergraph that start without NumPy. None of this is promised to users."""
