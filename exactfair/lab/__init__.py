"""The laboratory: classes of valuations, exact optima, and the search for counterexamples."""
