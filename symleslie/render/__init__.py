"""LaTeX, reports and plots."""
