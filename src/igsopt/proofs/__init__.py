"""Proofs of a global optimum that others can check. docs/proofs.md gives the format."""
