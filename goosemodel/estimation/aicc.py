"""What a model pays for its parameters when models are ranked."""


def aicc_penalty(parameters: float, sample_size: float) -> float:
    """Return the penalty for k parameters and a sample of n: 2k + 2k(k + 1) / (n - k - 1)."""
    return 2 * parameters + 2 * parameters * (parameters + 1) / (sample_size - parameters - 1)
