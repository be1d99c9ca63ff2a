"""Where the dbt project, its models and its seeds are: inside the wheel, or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
DBT_PROJECT = ROOT / "dbt_project"
MODELS = ROOT / "models"
SEEDS = ROOT / "seeds"
