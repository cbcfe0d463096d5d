"""The summary of comparisons with a control, which is the first of the record's groups."""

import numpy as np

from . import numbers, parts
from .interval_chart import interval_title
from .interval_record import IntervalRecord
from .summary import Report, Table, table

_CLAIM = {"two-sided": "differing from it", "greater": "being greater", "less": "being less"}
_NOT_SHOWN = {"two-sided": "to differ from", "greater": "to be above", "less": "to be below"}


def interval_table(record: IntervalRecord) -> Table:
    frame, test = record.frame, record.test
    shown = frame[["difference", "lower", "upper"]]
    text = numbers.to_scale(test.smallest_se, shown)
    columns = {" ": record.rows} | {name: list(map(text, shown[name])) for name in shown}
    columns |= parts.decision_columns(frame, test) | {"  ": np.where(frame["reject"], "*", "").tolist()}
    return table(columns, interval_title(record) + " (* leaves out 0)")


def _conclusion(record: IntervalRecord, control: str) -> str:
    test, start = record.test, f"At alpha = {record.heading.alpha:g},"
    if found := parts.name_sides(record.frame, f"above {control}", f"below {control}", test.resolution):
        return f"{start} {found}."
    p = numbers.p_phrase(test.pvalue, test.resolution)
    return f"{start} no treatment is shown {_NOT_SHOWN[test.alternative]} {control} ({p})."


def control_summary(record: IntervalRecord) -> Report:
    heading, test, control = record.heading, record.test, numbers.label_text(record.groups.index[0])
    facts = {
        **parts.data_facts(heading),
        "Control": control,
        "Hypothesis": f"every mean equals the control's, against any {_CLAIM[test.alternative]}",
        "Method": heading.method,
        **heading.facts,
        **parts.overall_facts(test, heading.alpha),
    }
    tables = [*parts.detail_tables(record.groups, record.details, test.smallest_se, True), interval_table(record)]
    return Report("Comparisons with a control", facts, tables, _conclusion(record, control), heading.notes)
