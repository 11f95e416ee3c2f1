from floorapp.market.source import FoundTrade, TradeQuery, Wanted

__all__ = ["FoundTrade", "TradeQuery", "Wanted"]
