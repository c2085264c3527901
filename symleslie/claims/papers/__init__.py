"""The claims of five papers, each as a computation."""
