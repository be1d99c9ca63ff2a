"""One ACO's share of the claims work, done on its own. It fills the caches that the main run then reads."""

import shutil
from collections.abc import Callable
from functools import cached_property

from filelock import FileLock

from mssp.pipeline.request import Request
from mssp.pipeline.stages import Pipeline
from mssp.readers.cms.names import details_of
from mssp.readers.files.source import Source
from mssp.schemas.claim_store import NATIONAL
from mssp.schemas.claims import FILE_DETAILS
from mssp.warehouse import claims
from mssp.warehouse.claims.folders import fingerprint


class Shard(Pipeline):
    """The nation is a shard too. It holds the files that name no ACO, so it must be built before the rest."""

    def __init__(self, request: Request, aco_id: str) -> None:
        super().__init__(request)
        self.aco_id = aco_id
        self.folder = self.workspace.folder("shards") / fingerprint(aco_id)

    def _owner(self, source: Source) -> str:
        details = self.inputs.tables.get(FILE_DETAILS.name, FILE_DETAILS.frame())
        return details_of(source.name, details).aco_id or NATIONAL

    def _ingest(self, ingest: Callable[..., claims.Catalog]) -> claims.Catalog:
        sources = [
            source for source in self.inputs.claim_sources if self._owner(source) in (self.aco_id, NATIONAL)
        ]
        return ingest(sources, self.store, self.inputs.tables.get(FILE_DETAILS.name), prune=False)

    @cached_property
    def others(self) -> list[str]:
        """Every ACO that has claims work."""
        named = {self._owner(source) for source in self.inputs.claim_sources}
        listed = {part.aco_id for part in self.assignment_lists.parts}
        return sorted((named | listed) & set(self.plan.periods["aco_id"]))

    def build(self) -> int:
        """Returns how many calendar years were built. A second copy of a shard waits, and finds them done."""
        with FileLock(self.folder.with_suffix(".lock")):
            stale = [unit for unit in self.units if unit.aco_id == self.aco_id and not unit.is_cached]
            claims.build(stale, self.plan.tables, self.unit_cache, self.folder, self.dbt)
            shutil.rmtree(self.folder, ignore_errors=True)
        return len(stale)
