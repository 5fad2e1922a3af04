from django.apps import AppConfig


class MarketConfig(AppConfig):
    name = "castaff.market"
    verbose_name = "Reference data"
