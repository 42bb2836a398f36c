"""Every Vuza canon of a period, with no rhythm given. `docs/census.md` has the argument."""
