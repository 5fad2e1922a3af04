from decimal import Decimal

from hypothesis import strategies as st

from castaff.rules.policy import LotTreatment


def decimals(low, high, places):
    return st.decimals(Decimal(low), Decimal(high), places=places)


ratios = decimals("0.01", "9", 8)
policies = st.fixed_dictionaries(
    {
        "base": st.sampled_from(["euronext", "eurex", "ice"]),
        "lot_treatment": st.sampled_from(
            [LotTreatment.SPLIT, LotTreatment.MOVE, LotTreatment.IN_PLACE]
        ),
        "halves": st.sampled_from(["up", "even"]),
    }
)
lots = st.one_of(st.sampled_from([10, 100, 1000]), decimals("10", "20000", 4))
ticks = st.sampled_from(["0.0001", "0.01", "0.05", "1"])
prices = decimals("0.0001", "9000", 4)
