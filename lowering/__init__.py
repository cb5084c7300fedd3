"""Analyses and passes, from the `graph` dialect down to LLVM IR. `pipeline` gives their order."""
