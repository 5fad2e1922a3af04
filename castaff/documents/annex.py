"""The annex: one row for every series."""

from collections.abc import Iterator

from castaff.documents.outcome import Outcome
from castaff.documents.spreadsheets import Cell

HEADING = (
    "contract",
    "expiry",
    "right",
    "strike",
    "version",
    "currency",
    "settlement_price",
    "ratio",
    "reference_price",
    "adjusted_strike",
    "equalisation",
    "volatility",
    "fair_value",
    "old_lot",
    "adjusted_lot",
    "same_code_count",
    "same_code_lot",
    "o_class",
    "o_class_lot",
)


def rows(outcome: Outcome) -> Iterator[tuple[Cell, ...]]:
    for contract in outcome:
        same, o_class = contract.after.holding("same"), contract.o_class
        ratio = outcome.result.ratio if contract.by_ratio else None
        lots = (
            contract.before.lot,
            contract.after.adjusted_lot,
            *((same.count, same.lot) if same else (None, None)),
            *((o_class.code, o_class.lot) if o_class else (None, None)),
        )
        code, currency = contract.code, contract.currency
        for series in contract.series:
            before, after = series.before, series.after
            yield (
                code,
                before.expiry,
                before.right,
                before.strike,
                series.version,
                currency,
                before.settlement_price,
                ratio,
                after.reference_price,
                after.adjusted_strike,
                after.equalisation,
                after.volatility,
                after.fair_value,
                *lots,
            )
