"""The quality score and standard: 425.502 to 2020, and 425.512 from 2021."""

from mssp.formulas.quality.score import Quality, score_quality

__all__ = ["Quality", "score_quality"]
