"""Default or redenomination on each of a name's days, as a long job."""

import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from analytics.inputs.assumptions import Owner
from analytics.redenomination.split import split_redenomination
from app.jobs.jobs import JobStatus, Progress
from app.jobs.store import Store
from app.state import shared
from app.state.pool import data_for_a_job
from app.state.state import sources_from_json, values_from_json, values_to_json
from app.state.view import View

TASK = "redenomination"


def poll(view: View) -> JobStatus:
    """It is asked with only the values that bear on the name on show."""
    owners, typed = ("", Owner(view.name).key[0]), view.state.typed
    own = tuple(each for each in typed.typed if each.owner.key[0] in owners and each.parameter != "spot")
    arguments = {
        "sources": [source.to_json() for source in view.pool.used],
        "name": view.name,
        "model": view[shared.MODEL],
        "convention": view[shared.CONVENTION],
        "typed": values_to_json(replace(typed, typed=own)),
        "seniority": view.curves["seniority"],
        "contract": view.curves["contract"],
        "tenor": view.tenor,
    }
    return view.context.services.jobs.poll_parts(TASK, arguments, [{}], start=not view.dragging)


def days_of(status: JobStatus) -> pd.DataFrame:
    """The rows of `Redenomination.to_frame`, from a job that is done."""
    return pd.read_csv(io.BytesIO(status.result), parse_dates=["date"])


def split_days(store: Store, arguments: Mapping[str, Any], progress: Progress) -> bytes:
    typed = values_from_json(arguments["typed"])
    found = split_redenomination(
        data_for_a_job(sources_from_json(arguments["sources"], store), store),
        arguments["name"],
        assumptions=replace(typed, model=arguments["model"], convention=arguments["convention"]),
        seniority=arguments["seniority"],
        contract=arguments["contract"],
        progress=lambda done, total: progress(done / total),
    )
    return found.to_frame(arguments["tenor"]).to_csv(index=False).encode()
