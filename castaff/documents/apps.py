from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "castaff.documents"
    verbose_name = "Settings"
