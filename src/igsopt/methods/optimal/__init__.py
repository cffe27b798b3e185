"""The global optimum by branch and bound. docs/method.md gives the argument."""
