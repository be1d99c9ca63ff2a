"""Every asset."""

from mssp.assets import dbt, formulas, inputs, publication

ASSETS = (*inputs.ASSETS, *dbt.ASSETS, *formulas.ASSETS, *publication.ASSETS)
