"""The global optimum by branch and bound. docs/proofs.md gives the argument."""
