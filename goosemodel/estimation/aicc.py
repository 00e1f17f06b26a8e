"""What a model pays for its parameters when models are ranked."""


def aicc_penalty(parameters: float, sample_size: float) -> float:
    """Akaike's, with the usual correction for a small sample."""
    return 2 * parameters + 2 * parameters * (parameters + 1) / (sample_size - parameters - 1)
