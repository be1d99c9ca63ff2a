"""All that talks to dbt or DuckDB."""
