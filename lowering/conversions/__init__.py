"""From what the strategies and optimizations leave to the `llvm` dialect, and to LLVM IR."""
