from django.contrib.auth import views as auth
from django.urls import include, path

from castaff.web.views import (
    accounts,
    actions,
    contracts,
    desk,
    files,
    intake,
    notice,
    prices,
    review,
    terms,
)

notice_patterns = [
    path("", notice.detail, name="notice"),
    path("terms/", terms.edit, name="terms"),
    path("prices/", prices.enter, name="prices"),
    path("valuation/", prices.valuation, name="valuation"),
    path("conditions/", actions.mark_condition, name="mark_condition"),
    path("ratio/", actions.confirm_ratio, name="confirm_ratio"),
    path("ratio/preview/", notice.ratio_preview, name="ratio_preview"),
    path("scenario/", actions.choose_scenario, name="choose_scenario"),
    path("lots/", actions.choose_lots, name="choose_lots"),
    path("calculate/", actions.calculate, name="calculate"),
    path("submit/", actions.submit, name="submit"),
    path("withdraw/", actions.withdraw, name="withdraw"),
    path("cancel/", actions.cancel, name="cancel"),
    path("retry/", actions.retry_issue, name="retry_issue"),
    path("review/", review.show, name="review"),
    path("approve/", review.approve, name="approve"),
    path("send-back/", review.send_back, name="send_back"),
    path("draft.pdf", files.draft, name="draft"),
]

urlpatterns = [
    path("", desk.desk, name="desk"),
    path("notices/new/", intake.start, name="new_notice"),
    path("notices/new/form/", terms.create, name="type_notice"),
    path("notices/terms-preview/", terms.preview, name="terms_preview"),
    path("notices/<int:pk>/", include(notice_patterns)),
    path("contracts/", contracts.index, name="contracts"),
    path("contracts/non-standard.<slug:extension>", contracts.non_standard, name="non_standard"),
    path("contracts/<slug:code>/", contracts.detail, name="contract"),
    path("contracts/<slug:code>/edsp/<slug:expiry>/", contracts.edsp, name="edsp"),
    path("documents/<slug:number>.<slug:extension>", files.document, name="document"),
    path("sources/<int:pk>/", files.source, name="source"),
    path("jobs/<int:pk>/", notice.progress, name="progress"),
    path("sign-in/", accounts.SignInView.as_view(), name="sign_in"),
    path("sign-in/demo/", accounts.demo_sign_in, name="demo_sign_in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign_out"),
]
