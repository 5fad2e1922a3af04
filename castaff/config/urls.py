from django.contrib import admin
from django.urls import include, path

from castaff.web.api import base, routes
from castaff.web.views import accounts

handler404 = base.page_or_problem

urlpatterns = [
    # One door for everyone: the console's own sign-in page would bypass ours.
    path("admin/login/", accounts.admin_sign_in),
    path("admin/", admin.site.urls),
    path("api/v1/", routes.urls),
    path("", include("castaff.web.urls")),
]
