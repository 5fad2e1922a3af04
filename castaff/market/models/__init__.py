from castaff.market.models.contracts import Contract, ContractChange, PackageComponent
from castaff.market.models.policies import ClosureDay, PolicyVersion
from castaff.market.models.series import Position, Series, SettlementPrice
from castaff.market.models.share_data import ClosingPrice, Dividend, InterestRate
from castaff.market.models.shares import FormerIdentity, Listing, Share

__all__ = [
    "ClosingPrice",
    "ClosureDay",
    "Contract",
    "ContractChange",
    "Dividend",
    "FormerIdentity",
    "InterestRate",
    "Listing",
    "PackageComponent",
    "PolicyVersion",
    "Position",
    "Series",
    "SettlementPrice",
    "Share",
]
