"""The procedures that the shells offer."""

CHARTS = {
    "single-stage": "SingleStageHANOM",
    "modified": "ModifiedSingleStageHANOM",
    "welch": "WelchANOM",
    "classical": "ANOM",
    "variances": "VarianceANOM",
    "two-stage": "TwoStageHANOM",
}
CONTROLS = {
    "single-stage": "SingleStageMCC",
    "modified": "ModifiedSingleStageMCC",
    "welch": "WelchMCC",
    "two-stage": "TwoStageMCC",
}
