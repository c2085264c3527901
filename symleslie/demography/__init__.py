"""What the spectrum means: growth, generations, perturbation, transients and life tables."""
