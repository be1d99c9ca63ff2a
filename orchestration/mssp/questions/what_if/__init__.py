"""What-if: one ACO-year again, through the same formulas, with some inputs or rule values changed."""

from mssp.questions.what_if.subject import Subject, WhatIf, published_subject

__all__ = ["Subject", "WhatIf", "published_subject"]
