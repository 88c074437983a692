"""Find the pool that each entry of a results file is about: by name, by well or by order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from poolfold.design import Design
from poolfold.errors import AmbiguousInputError, InputError
from poolfold.files.findings import Findings
from poolfold.files.names import as_well, first_number, folded, key, label_number, listed
from poolfold.files.options import CHOICES
from poolfold.files.result_values import Entry
from poolfold.layout import Layout, well_of
from poolfold.values import as_count, counted, quoted


@dataclass(frozen=True)
class Pools:
    """The pools that results are read for, where they sit, and which round of its run this is."""

    design: Design
    layout: Layout
    round_number: int = 1


def match_entries(entries: Sequence[Entry], pools: Pools, findings: Findings) -> list[int | None]:
    """The pool of each entry, from 0, or None."""
    names = [each.name or each.well for each in entries]
    if not any(names):
        return _by_order(entries, pools.design.m, findings)
    entries = [each if each.well else replace(each, well=_well_in(each)) for each in entries]
    by_name = _by_spelling(names, pools)
    if not any(pool is not None for pool in by_name):
        by_name = _by_spelling([each.well for each in entries], pools)
    is_named = any(pool is not None for pool in by_name) or any(_numbers(entries, pools))
    has_wells = any(each.well for each in entries)
    choices = {k: v for k, v in CHOICES["match_pools"].items() if k != "well" or has_wells}
    question = (
        f"No row is named as a pool is: the file has {listed(names[:3], quote=True)}, the design "
        f"{listed(pools.design.pool_names[:3], quote=True)}."
    )
    evident = "name" if is_named else "well" if has_wells else None
    if evident is None and findings.options.match_pools != "order":
        if len(entries) != pools.design.m:
            raise InputError(f"{question} Name the rows as the pools, or add a column of wells.")
        raise AmbiguousInputError(question, "match_pools", {"order": choices["order"]})
    way = findings.choose("match_pools", evident, question, choices)
    if way == "order":
        return _by_order(entries, pools.design.m, findings)
    if way == "well":
        return _by_well(entries, pools, findings)
    findings.notes.append("Rows are matched to pools by name.")
    return by_number(entries, by_name, pools, findings)


def _well_in(entry: Entry) -> str:
    return as_well(entry.name) or ""


def _by_order(entries: Sequence[Entry], m: int, findings: Findings) -> list[int | None]:
    if len(entries) != m:
        raise InputError(
            f"The design has {counted(m, 'pool')} but {counted(len(entries), 'result')}. "
            "Give one result a pool, with ? where there is none."
        )
    findings.notes.append("The first value is the first pool's, and so on.")
    return list(range(m))


def _bare(name: str, pools: Pools) -> str:
    """A name without the "R2-" that reports put before the pools of round 2."""
    return re.sub(rf"(?i)^(pool\W*)?R{pools.round_number}[-_ ]", "", name)


def _by_spelling(names: Sequence[str], pools: Pools) -> list[int | None]:
    """Exact names first, then those that differ in case, punctuation or a well's zero."""
    matches: list[int | None] = [None] * len(names)
    for spell in (str, folded, _loosely):
        places: dict[str, int | None] = {}
        for pool, name in enumerate(pools.design.pool_names):
            places[spell(name)] = None if spell(name) in places else pool
        places.pop("", None)
        for at, name in enumerate(names):
            if matches[at] is None:
                matches[at] = places.get(spell(name), places.get(spell(_bare(name, pools))))
    return matches


def _loosely(name: str) -> str:
    name = re.sub(r"(?i)^pool[\W_]+(?=\D)", "", name)
    if label_number(name, "pool") is not None or re.search(r"\d\W+\d|^-", name):
        return as_well(name) or folded(name)
    return as_well(name) or key(name)


def _numbers(entries: Sequence[Entry], pools: Pools) -> list[bool]:
    return [_number(each, pools) is not None for each in entries]


def _number(entry: Entry, pools: Pools) -> int | None:
    if (
        entry.name
        and _well_in(entry)
        and _well_in(entry) == entry.well
        and pools.layout.pool_plate > 96
    ):
        return None  # P3 is also a well.
    return label_number(_bare(entry.name, pools), "pool")


def names_in_list(entries: Sequence[Entry], pools: Pools, findings: Findings) -> list[int | None]:
    """The pools that a list names. Bare numbers must show whether they count from 0 or from 1."""
    by_name = _by_spelling([each.name for each in entries], pools)
    wells = [replace(each, well=_well_in(each)) for each in entries]
    numbered = all(_numbers(wells, pools))
    if all(each.well for each in wells) and None in by_name and not numbered:
        return _by_well(wells, pools, findings)
    is_bare = all(each.name.isdigit() for each in entries)
    return by_number(entries, by_name, pools, findings, ask_always=is_bare)


def by_number(
    entries: Sequence[Entry],
    by_name: list[int | None],
    pools: Pools,
    findings: Findings,
    *,
    ask_always: bool = False,
) -> list[int | None]:
    """``by_name``, completed or overruled where the entries are numbers such as "Pool 3"."""
    names, m = pools.design.pool_names, pools.design.m
    numbers = [_number(each, pools) for each in entries]
    present = {number for number in numbers if number is not None}
    if not present:
        return by_name
    own_first = first_number(names, "pool")
    if own_first is None:
        own = {label_number(name, "pool"): pool for pool, name in enumerate(names)}
        if any(pool is not None for pool in by_name) or (len(own) == m and present & set(own)):
            own = own if len(own) == m else {}
            return [
                own.get(number) if pool is None and number is not None else pool
                for pool, number in zip(by_name, numbers, strict=True)
            ]
    exact = all(p is not None for p, at in zip(by_name, numbers, strict=True) if at is not None)
    evident = _evident_first(present, m, own_first, exact, ask_always)
    question = (
        f"Do the pool numbers here start at 0 or at 1? The design has {counted(m, 'pool')}, "
        f"and its first is called {quoted(names[0])}."
    )
    first = int(findings.choose("count_from", None if evident is None else str(evident), question))
    sentence = f"The file's pool {first} is the design's first pool, {quoted(names[0])}."
    unasked = first != own_first and findings.options.count_from is None
    (findings.warnings if unasked else findings.notes).append(sentence)
    return [
        pool if number is None else number - first if 0 <= number - first < m else None
        for pool, number in zip(by_name, numbers, strict=True)
    ]


def _evident_first(
    numbers: set[int], m: int, own_first: int | None, exact: bool, ask_always: bool
) -> int | None:
    shown = (
        0 if 0 in numbers and m not in numbers else 1 if m in numbers and 0 not in numbers else None
    )
    if shown is not None:
        complete = numbers == set(range(shown, shown + m))
        return shown if shown == own_first or complete or ask_always else None
    if ask_always or 0 in numbers:
        return None
    return own_first if own_first == 1 or exact else None


def _by_well(entries: Sequence[Entry], pools: Pools, findings: Findings) -> list[int | None]:
    layout, m = pools.layout, pools.design.m
    plates = _plates(entries, -(-m // layout.pool_plate), findings)
    addresses = [(plate, each.well) for plate, each in zip(plates, entries, strict=True)]
    places = _places(m, layout.pool_plate, layout.pool_order)
    if findings.options.match_pools != "well":
        used = {address for address, each in zip(addresses, entries, strict=True) if not each.role}
        _check_layout(used, places, pools)
    findings.notes.append(
        f"Rows are matched to pools by well: {layout.pool_plate}-well plates filled by "
        f"{layout.pool_order}, with the first pool in A1."
    )
    matches = [places.get(address) for address in addresses]
    marked = [at for at, each in enumerate(entries) if each.role and matches[at] is not None]
    sure = [at for at in marked if entries[at].role_is_sure]
    if sure and findings.choose("control_wells", "skip") == "skip":
        findings.warnings.append(
            f"The file marks {listed([entries[at].place for at in sure])} as a control, where the "
            "layout has a pool. No result was taken from there."
        )
        for at in sure:
            matches[at] = None
    if unsure := [entries[at].place for at in marked if not entries[at].role_is_sure]:
        findings.warnings.append(f"Read as a pool, but with a control's task: {listed(unsure)}.")
    return matches


def _places(m: int, wells: int, order: str) -> dict[tuple[int, str], int]:
    return {well_of(pool, wells, order): pool for pool in range(m)}


def _check_layout(
    used: set[tuple[int, str]], places: dict[tuple[int, str], int], pools: Pools
) -> None:
    """Ask before going on if the wells in use speak for another layout than the run's."""
    layout, m = pools.layout, pools.design.m
    plates = {plate for plate, _ in used}
    wanted = {address for address in places if address[0] in plates}
    beyond = any(well and (well[0] > "H" or int(well[1:]) > 12) for _, well in used)
    for wells in (layout.pool_plate, 96 + 384 - layout.pool_plate):
        for order in (layout.pool_order, "row" if layout.pool_order == "column" else "column"):
            other = {each for each in _places(m, wells, order) if each[0] in plates}
            fits_better = bool(other) and other <= used and not wanted <= used
            is_larger = beyond and wells > layout.pool_plate and other != wanted
            if fits_better or (is_larger and order == layout.pool_order):
                raise AmbiguousInputError(
                    f"The wells in this file suggest {wells}-well plates filled by {order}, but "
                    f"the layout has {layout.pool_plate}-well plates filled by "
                    f"{layout.pool_order}. Change the pool plate or its order, or confirm it.",
                    "match_pools",
                    {"well": "the layout is right; match by well all the same"},
                )


def _plates(entries: Sequence[Entry], count: int, findings: Findings) -> list[int]:
    """The plate of each entry: the number in its own cell, or else the one for the whole file."""
    labels = {each.plate for each in entries if each.well}
    numbers = {label: label_number(re.sub(r"(?i)^pools?", "", label), "plate") for label in labels}
    if len(labels) > 1 and None in numbers.values():
        raise InputError(
            f"The plates {listed(sorted(labels), quote=True)} are not numbered, so their wells "
            "cannot be placed. Number them from 1, or name the pools."
        )
    only = next(iter(numbers.values()), None)
    given = findings.options.plate
    if len(labels) > 1 or (only is not None and 1 <= only <= count and given is None):
        return [numbers.get(each.plate) or 0 for each in entries]
    if count == 1:
        return [as_count(given or 1, "The plate", 1, 1)] * len(entries)
    choices = {str(plate): f"plate {plate} of {count}" for plate in range(1, count + 1)}
    question = f"The pools fill {count} plates. Which one is this file of?"
    return [int(findings.choose("plate", None, question, choices))] * len(entries)
