"""From `omp`, `scf`, `arith` and `rt` to the `llvm` dialect, and from there to LLVM IR."""
