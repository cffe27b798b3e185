"""The checker of proof files. docs/proofs.md gives the format."""
