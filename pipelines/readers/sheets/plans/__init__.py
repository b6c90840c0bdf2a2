"""Which column feeds which field of which kind, and by what formula."""
