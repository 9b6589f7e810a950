"""What xlcalc calls the files that it writes, and the version of its workbooks' format."""

INPUT_WORKBOOK = "input.xlsx"
DC_WORKBOOK = "dc.xlsx"
AUDIT_WORKBOOK = "audit.xlsx"
RECORD = "audit.json"
RESULTS = "results.json"
MEMBERS = "members.csv"
MEMBERS_BESIDE_INPUT = "member-values.csv"  # where the folder's members.csv is an input
REPORT = "report.html"
POSITIONS = "positions.csv"
POSITIONS_BESIDE_INPUT = "position-values.csv"  # where the folder's positions.csv is an input
TEMPLATES_WORKBOOK = "templates.xlsx"
TEMPLATES_TABLE = "templates.csv"
CHANGE_WORKBOOK = "change.xlsx"
CHANGE_PAGE = "change.html"
CHANGE_RESULTS = "change.json"
CHANGE_MEMBERS = "change-members.csv"
IMPACT_WORKBOOK = "impact.xlsx"
IMPACT_PAGE = "impact.html"
EXERCISE_FILE = "exercise.toml"
HELPER_TABS = "helper-tabs"
OLDER_RUN = "older-run"  # with a number, the folder for an earlier run's files that the new one does not replace
# What a run may write that a spreadsheet program may have open, apart from the helper tabs.
OPENABLE = (
    INPUT_WORKBOOK,
    DC_WORKBOOK,
    AUDIT_WORKBOOK,
    MEMBERS,
    MEMBERS_BESIDE_INPUT,
    POSITIONS,
    POSITIONS_BESIDE_INPUT,
    TEMPLATES_WORKBOOK,
    TEMPLATES_TABLE,
)
FORMAT = 1
