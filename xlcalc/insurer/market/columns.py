"""The words of the columns and settings that only market risk reads. A blank stands for the first."""

PARTICIPATIONS = ("none", "strategic", "financial", "excluded")
EQUITY_TREATMENTS = ("standard", "duration_based", "long_term", "transitional")
LONG_TERM_BACKINGS = ("none", "life", "non_life")
INFRASTRUCTURE = ("none", "project", "corporate")
STS = ("none", "senior", "non_senior")
REGIONAL = ("none", "listed", "unlisted", "by_country")
OLDER_TYPE_1 = ("none", "before_2015", "residential")
NEGATIVE_VALUES = ("short", "limited", "unlimited")
FORCED_SELLING = ("not_used", "passed", "failed")
CALIBRATIONS = ("scenario_1", "smoothing_point")
SPREAD_METHODS = ("standard", "simplified", "captive")
# What is said of a fund's units holds for all that the fund holds, unless that says otherwise.
OF_A_FUND = ("equity_treatment", "long_term_backing", "backs_non_life", "matching_portfolio", "programme_reduction")
SCENARIOS = (
    *("interest_up", "interest_down", "equity_1", "equity_2", "property", "spread"),
    *("currency_up", "currency_down"),
)
