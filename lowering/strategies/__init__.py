"""From ordered loops and applies to parallel regions: `omp`, `scf` and `rt`."""
