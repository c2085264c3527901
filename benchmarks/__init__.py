"""Each job beside its peer, in one run. ``make bench``, or ``make bench JOBS="roots jordan"`` for some."""
