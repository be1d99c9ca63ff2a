"""The polars assets and the tables that they publish: one module, with its `ASSETS`, for each stage."""

from importlib import import_module
from pkgutil import iter_modules

from mssp.pipeline.results.declaration import ResultAsset

RESULTS: dict[str, ResultAsset] = {
    asset.name: asset
    for module in iter_modules(__path__)
    for asset in getattr(import_module(f"{__name__}.{module.name}"), "ASSETS", ())
}
