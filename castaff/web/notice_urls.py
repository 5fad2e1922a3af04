"""The routes of notices, under /notices/."""

from django.urls import include, path

from castaff.notices.models import ExtraPrice
from castaff.web.blind import after_reentry
from castaff.web.views import actions, files, impact, intake, notice, prices, review, terms

notice_patterns = after_reentry(
    path("", notice.detail, name="notice"),
    path("terms/", terms.edit, name="terms"),
    path("terms/preview/", terms.preview, name="own_terms_preview"),
    path("prices/", prices.enter, name="prices"),
    path("parent-prices/", actions.take_parent_prices, name="take_parent_prices"),
    path("valuation/", prices.valuation, name="valuation"),
    path("conditions/", actions.mark_condition, name="mark_condition"),
    path("ratio/", actions.confirm_ratio, name="confirm_ratio"),
    path("ratio/preview/", notice.ratio_preview, name="ratio_preview"),
    path("scenario/", actions.choose_scenario, name="choose_scenario"),
    path("lots/", actions.choose_lots, name="choose_lots"),
    path("codes/", actions.choose_codes, name="choose_codes"),
    *(
        path(f"{each.replace('_', '-')}/", actions.enter_extra_price(each), name=each.value)
        for each in ExtraPrice
    ),
    path("fractions/", actions.fix_fractions, name="fix_fractions"),
    path("small-lots/", actions.choose_small_lots, name="choose_small_lots"),
    path("calculate/", actions.calculate, name="calculate"),
    path("submit/", actions.submit, name="submit"),
    path("withdraw/", actions.withdraw, name="withdraw"),
    path("cancel/", actions.cancel, name="cancel"),
    path("retry/", actions.retry_issue, name="retry_issue"),
    path("review/draft/", review.draft_pages, name="draft_pages"),
    path("announce/", actions.announce, name="announce"),
    path("correct/", actions.correct, name="correct"),
    path("abandon/", actions.abandon, name="abandon"),
    path("reverse/", actions.reverse, name="reverse"),
    path("dismiss/", actions.dismiss, name="dismiss"),
    path("comment/", actions.comment, name="comment"),
    path("assign/", actions.assign, name="assign"),
    path("impact/", impact.show, name="impact"),
    path("impact.<slug:extension>", impact.download, name="impact_export"),
    path("differences.<slug:extension>", impact.download_differences, name="differences_export"),
    path("draft.<slug:extension>", files.draft, name="draft"),
    path("evidence.zip", files.evidence, name="evidence"),
)
# These answer with the review, which is where the figures are typed.
notice_patterns += [
    path("review/", review.show, name="review"),
    path("reenter/", review.reenter, name="reenter"),
    path("approve/", review.approve, name="approve"),
    path("send-back/", review.send_back, name="send_back"),
]

urlpatterns = [
    path("new/", intake.start, name="new_notice"),
    path("new/form/", terms.create, name="type_notice"),
    path("terms-preview/", terms.preview, name="terms_preview"),
    path("<int:pk>/", include(notice_patterns)),
]
