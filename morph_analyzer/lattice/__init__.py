"""The one lattice type, its scorer, and the searches over it."""
