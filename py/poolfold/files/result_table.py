"""Read a results table with a row for each pool or well, and keep the rows of one target."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from poolfold.errors import AmbiguousInputError, InputError
from poolfold.files.columns import column_name
from poolfold.files.findings import Findings
from poolfold.files.names import as_well, folded, key, listed
from poolfold.files.result_columns import Columns
from poolfold.files.result_values import (
    Entry,
    Says,
    as_ct_entry,
    as_result,
    number_in,
    with_blank_rule,
)
from poolfold.files.table import Row, Table
from poolfold.layout import PLATE_SHAPES, Layout, well_of
from poolfold.values import counted, quoted

NO_CONTROL = "none"

_NEGATIVE_CONTROL = re.compile(
    r"(ntc|nac|nc|nrt|nec|notemplate(control)?|neg(ative)?(control|ctrl)|water|h2o|blank)\d*"
)
_POSITIVE_CONTROL = re.compile(r"(ptc|pc|pos(itive)?(control|ctrl)|std|standard)\d*")
_UNNAMED_WELL = re.compile(r"(sample \d+)?", re.IGNORECASE)
_DOUBTFUL_CALL = re.compile(r"invalid|inconclusive|uncertain|^\?", re.IGNORECASE)


def table_entries(
    table: Table, columns: Columns, layout: Layout, findings: Findings
) -> list[Entry]:
    """The entries of the chosen target, each judged by its internal control if one is named."""
    if columns.instrument:
        findings.notes.append(f"The columns are those of a {columns.instrument} export.")
    reader = _RowReader(table, columns, layout)
    entries = [entry for row in columns.rows for entry in reader.entries(row)]
    if not entries:
        raise InputError("There is a heading, but no result under it.")
    target, control = _choose_targets(entries, findings)
    value = columns.values.get(target, next(iter(columns.values.values())))
    kind = "Ct values" if columns.is_ct else "Results"
    of_target = f" of the target {quoted(target)}" if target else ""
    findings.notes.append(f"{kind}{of_target}, from {column_name(columns.heading, value)}.")
    chosen = [each for each in entries if _measures(each, target)]
    if columns.is_ct:
        chosen = with_blank_rule(chosen, findings)
    if control:
        findings.notes.append(f"A well with neither it nor {quoted(control)} is invalid.")
        chosen = _judged_by_control(chosen, [each for each in entries if _measures(each, control)])
    _warn_of_control_wells(chosen, findings)
    return chosen


class _RowReader:
    """Makes entries from rows, with the columns looked up once."""

    def __init__(self, table: Table, columns: Columns, layout: Layout) -> None:
        self.table, self.columns, find = table, columns, columns.find
        self.target = find("targetname", "target", "detector", "detectorname", "gene", "assay")
        self.dye = find("fluor", "reporter", "dye", "fluorophore", "channel")
        self.plate = find("plate", "platenumber", "plateno", "plateid", "platename")
        self.omit, self.include = find("omit", "omitted", "exclude"), find("include")
        self.task = find("task", "content", "sampletype", "type")
        self.mean = find("cqmean")
        self.calls = [find("call"), find("ampstatus"), find("status")]
        self.stated = find("result", "results", "poolresult", "interpretation", "outcome")
        if not columns.is_ct or self.stated in columns.values.values() or len(columns.values) > 1:
            self.stated = None
        self.remark = find("source") if find("design") is not None else None
        block = " ".join(" ".join(row.cells[:2]) for row in table.rows[:60])
        size = re.search(r"Block Type\W*(96|384)", block, re.IGNORECASE)
        self.plate_size = int(size[1]) if size else layout.pool_plate

    def entries(self, row: Row) -> list[Entry]:
        columns = self.columns
        plate, well = self._address(row.cell(columns.well))
        name = row.cell(columns.name)
        cells = {target: row.cell(column) for target, column in columns.values.items()}
        if columns.instrument and not well and not any(cells.values()):
            return []  # The lines of settings under an instrument's table.
        if len(row.cells) > len(columns.heading.cells if columns.heading else row.cells):
            self._check_overflow(row)
        role, role_is_sure = _role(name, row.cell(self.task))
        omitted = self._flag(row, self.omit) is True or self._flag(row, self.include) is False
        stated = as_result(row.cell(self.stated)) if row.cell(self.stated) else None
        return [
            Entry(
                f"well {well}" if well else self.table.line(row),
                text,
                *self._value(row, text, name),
                name=name,
                well=well,
                plate=plate or row.cell(self.plate),
                target=target or row.cell(self.target) or row.cell(self.dye),
                dye=row.cell(self.dye),
                omitted=omitted,
                stated=stated,
                role=role,
                role_is_sure=role_is_sure,
                remark=row.cell(self.remark),
            )
            for target, text in cells.items()
        ]

    def _check_overflow(self, row: Row) -> None:
        if self.table.separator == "comma" and row.cells[-1].isdigit():
            raise InputError(
                f"{self.table.place(row)} has more cells than the heading, perhaps from a decimal "
                "comma. Put quotation marks around such numbers, or use a decimal point."
            )

    def _value(self, row: Row, text: str, name: str) -> tuple[Says, float | None]:
        if not self.columns.is_ct:
            return as_result(text), None
        says, ct = as_ct_entry(text)
        if says is Says.EMPTY and self._gap_is_negative(row, text, name):
            says = Says.NEGATIVE
        doubted = any(_DOUBTFUL_CALL.search(row.cell(column)) for column in self.calls)
        return (Says.INVALID if doubted and says is not Says.POSITIVE else says), ct

    def _gap_is_negative(self, row: Row, text: str, name: str) -> bool:
        """Whether the instrument writes no amplification this way, in a well that was in use."""
        if self.columns.instrument == "Bio-Rad CFX":
            return key(text) in ("nan", "na") or number_in(row.cell(self.mean)) == 0
        is_named = not _UNNAMED_WELL.fullmatch(name)
        return self.columns.instrument == "LightCycler" and not text and is_named

    def _address(self, text: str) -> tuple[str, str]:
        """The plate, if the cell has one as in "2:B7", and the well. Numbers run along the rows."""
        plate, _, well = text.rpartition(":")
        rows, columns = PLATE_SHAPES[self.plate_size]
        if re.fullmatch(r"[0-9]{1,3}", well) and 1 <= int(well) <= rows * columns:
            return plate, well_of(int(well) - 1, self.plate_size, "row")[1]
        return plate, as_well(well) or ""

    @staticmethod
    def _flag(row: Row, column: int | None) -> bool | None:
        text = key(row.cell(column))
        return text not in ("false", "0", "no", "n", "falsch", "faux", "falso") if text else None


def _role(name: str, task: str) -> tuple[str, bool]:
    """Whether a well is a control, and whether its name agrees. A task alone is not trusted."""
    for role, pattern in (("negative", _NEGATIVE_CONTROL), ("positive", _POSITIVE_CONTROL)):
        if pattern.fullmatch(key(name)) or (role == "negative" and re.match(r"(?i)ntc\b", name)):
            return role, True
        if pattern.fullmatch(key(task)):
            return role, not name
    return "", True


def _measures(entry: Entry, target: str) -> bool:
    if not target:
        return True
    return folded(target) in (folded(entry.target), folded(entry.dye))


def _choose_targets(entries: Sequence[Entry], findings: Findings) -> tuple[str, str]:
    """The target to read and its internal control; each is empty if there is none."""
    options = findings.options
    names = {folded(each.target): each.target for each in entries if each.target}
    choices = {name: f"the target {quoted(name)}" for name in names.values()}

    def spelled(option: str, given: str) -> str:
        dyed = {each.target for each in entries if folded(each.dye) == folded(given)}
        if folded(given) not in names and len(dyed) != 1:
            has = listed(list(choices), quote=True)
            raise AmbiguousInputError(
                f"There is no {option} {quoted(given)}. The file has {has}.", option, choices
            )
        return names.get(folded(given)) or dyed.pop()

    control = "" if folded(options.control or NO_CONTROL) == NO_CONTROL else options.control or ""
    if not names:
        if control:
            raise InputError(f"The file names no targets, so it has no control {quoted(control)}.")
        if options.target:
            findings.warnings.append(
                f"The file names no targets. Its values are taken for {quoted(options.target)}."
            )
        return "", ""
    control = control and spelled("control", control)
    others = [name for name in choices if name != control]
    if options.target is None and len(others) > 1:
        count, has = counted(len(choices), "target"), listed(list(choices), quote=True)
        question = f"The file has {count}: {has}. Which one tells whether a pool is positive?"
        raise AmbiguousInputError(question, "target", choices)
    target = spelled("target", options.target) if options.target else (others or [control])[0]
    if target == control:
        raise InputError(f"{quoted(target)} cannot be both the target and its internal control.")
    if len(choices) > 1:
        findings.offer("target", target, choices)
        controls = {name: text for name, text in choices.items() if name != target}
        findings.offer("control", control or NO_CONTROL, {NO_CONTROL: "none", **controls})
        if not control:
            findings.notes.append("No internal control is named, so failed wells go unnoticed.")
    return target, control


def _judged_by_control(entries: Sequence[Entry], controls: Sequence[Entry]) -> list[Entry]:
    """The control is sought in the same well, and else in other wells of the same name."""
    by_well, by_name = defaultdict(list), defaultdict(list)
    for each in controls:
        passed = each.says is Says.POSITIVE and not each.omitted
        by_well[each.plate, each.well or each.place].append(passed)
        by_name[each.name].append(passed)
    by_name.pop("", None)
    judged = []
    for each in entries:
        checks = by_well.get((each.plate, each.well or each.place)) or by_name.get(each.name)
        if checks and all(checks):
            judged.append(each)
        elif each.says is Says.NEGATIVE:
            judged.append(replace(each, says=Says.INVALID, control_failed=True))
        else:
            judged.append(replace(each, control_failed=True))
    return judged


def _warn_of_control_wells(entries: Sequence[Entry], findings: Findings) -> None:
    for role, failure, sentence in (
        (
            "negative",
            (Says.POSITIVE,),
            "A no-template control amplified in {}: positive results may come from contamination.",
        ),
        (
            "positive",
            (Says.NEGATIVE, Says.INVALID),
            "A positive control did not amplify in {}: negative results may be wrong.",
        ),
    ):
        failed = [e for e in entries if e.role == role and e.says in failure and not e.omitted]
        if failed:
            findings.warnings.append(sentence.format(listed([each.place for each in failed])))
