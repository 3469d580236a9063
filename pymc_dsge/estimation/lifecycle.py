"""One run from start to finish: begun, resumed or extended, and saved."""

import json
import sys
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import xarray as xr

from pymc_dsge.core.progress import announcer
from pymc_dsge.errors import DSGEError
from pymc_dsge.estimation.findings import findings
from pymc_dsge.estimation.posterior import Posterior
from pymc_dsge.estimation.printing import printed
from pymc_dsge.estimation.prior_draws import add_any_prior_draws
from pymc_dsge.estimation.result import GROUP, last_states, refuse_if_cut
from pymc_dsge.estimation.settings import NAMES, Settings
from pymc_dsge.estimation.stages import checked, run_chains
from pymc_dsge.io.runs import POSTERIOR, read_run
from pymc_dsge.jobs.execution import Execution
from pymc_dsge.jobs.folder import Folder
from pymc_dsge.jobs.scheduler import run_jobs
from pymc_dsge.jobs.store import State, Store
from pymc_dsge.jobs.tasks import Job, Task, warn_by_job
from pymc_dsge.results.convergence import complaints, shortfall, summary
from pymc_dsge.results.kept import keep, kept
from pymc_dsge.results.origin import origin_of, refuse_if_maximised

PRELOAD = "pymc_dsge.estimation.lifecycle"


class Estimation:
    """Refuses on construction whatever it can. It goes on from `finished`, or from what it is to resume."""

    def __init__(
        self, posterior: Posterior, asked: Mapping[str, Any], execution: Execution, finished: xr.DataTree | None = None
    ) -> None:
        self.posterior, self.execution, self.folder = posterior, execution, Folder(execution, "estimate")
        earlier, out = self.folder.earlier, execution.out
        if earlier:
            finished = None
        elif execution.resume and out is not None and (out / POSTERIOR).exists():
            finished = read_run(out)
        if finished is not None:
            refuse_if_maximised(finished, "Going on with a run")
            if GROUP not in finished.children:
                raise DSGEError(
                    f"{out or 'The run'} cannot be resumed or extended: it has no group {GROUP}, which only "
                    "dsge.sample and dsge.estimate leave."
                )
            refuse_if_cut(finished)
            earlier = {**origin_of(finished).fingerprint(), **{name: finished.attrs.get(name) for name in NAMES}}
            # It is as long as it is, unless it lost a chain on the way.
            if finished["posterior"].sizes["chain"] == earlier["chains"]:
                earlier["max_draws"] = None
        self.settings = settings = Settings.of(asked, earlier)
        self._description = {**posterior.origin.fingerprint(), **asdict(settings)}
        self.folder.refuse_changes(
            earlier, {k: v for k, v in self._description.items() if k not in ("draws", "chains", "max_draws")}
        )
        for name in ("draws", "chains") if earlier else ():
            if getattr(settings, name) < earlier[name]:
                raise DSGEError(f"The run has {earlier[name]} {name}. It can be extended, but not cut short.")
        if earlier and settings.sampler == "smc" and settings.draws != earlier["draws"]:
            raise DSGEError(f"SMC's {earlier['draws']} particles cannot be added to. Extend the run with more chains.")
        if settings.sampler != "nuts":
            posterior.refuse_latent(f"sampler='{settings.sampler}'", "only NUTS moves among so many")
        if settings.sampler == "smc" and not posterior.origin.plain:
            posterior.space.refuse_improper("SMC, which starts from the prior,")
        self._given = None if finished is None else last_states(finished, posterior)
        self._complete, wanted = None, (settings.chains, settings.draws)
        if finished is not None and (finished["posterior"].sizes["chain"], earlier["draws"]) == wanted:
            at_its_end = settings.lengths() == [settings.draws] or not shortfall(finished, summary(finished))
            self._complete = finished if at_its_end else None
        self._verb = "Going on with" if earlier else "Estimating"
        self.notes: list[str] = []
        self.threads = 1

    def job(self) -> Job[xr.DataTree]:
        posterior, settings, out = self.posterior, self.settings, self.execution.out
        say = announcer(self.execution.progress)
        if self._complete is not None and out is not None and (out / "summary.csv").exists():
            say(f"The run in {out} is complete")
            self.table = summary(self._complete)
            self.notes = complaints(self._complete, self.table)
            return self._complete
        say(f"Checking {posterior.origin.name} against the data")
        rng = checked(posterior, settings.seed)
        with self.folder.open(self._description, self._given) as store:
            how = f"by {settings.sampler}: {settings.chains} chains, seed {settings.seed}"
            count = len(posterior.names) if posterior.origin.plain else posterior.space.initial.size
            say(f"{self._verb} {count} parameters {how}" + (f", in {out}" if out else ""))
            tree = yield from run_chains(posterior, settings, rng, store, threads=self.threads, say=say)
            yield [task := Task.once(Store(), "findings", _findings, posterior, tree)]
            for name, finding in json.loads(task.state.get("json", "{}")).items():
                keep(tree, name, finding)
            store.notes.extend(add_any_prior_draws(tree, lambda: posterior))
            self.table = summary(tree)
            self.notes = [*store.notes, *(kept(tree, "peaks") or {}).get("notes", ()), *complaints(tree, self.table)]
            self.folder.finish(tree, self.table)
            if tree["posterior"].sizes["chain"] == settings.chains:
                self.folder.discard_checkpoints()
        return tree

    def run(self) -> xr.DataTree:
        """Alone on the machine, so SMC's particles can have any cores that the chains leave."""
        if self.execution.client is None:
            self.threads = max(1, self.execution.processes(sys.maxsize) // self.settings.chains)
        results, _ = run_jobs({"": self.job()}, self.execution, "Sampling", self.settings.chains, PRELOAD)
        if self.execution.progress:
            print(printed(results[""], self.table))
        warn_by_job({"": self.notes})
        return results[""]


def _findings(posterior: Posterior, tree: xr.DataTree) -> State:
    """A task, since a worker has the density compiled."""
    return {"json": json.dumps(findings(tree, lambda: posterior))}
