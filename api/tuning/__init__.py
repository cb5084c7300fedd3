"""The autotuner. Optuna and the compiler load only once it runs."""

from .results import Trial, Tuning
from .tuner import tune, tune_subject

__all__ = ["Trial", "Tuning", "tune", "tune_subject"]
