"""Claims proved or refuted: the verifier, the theorems and the audit of the papers."""
