"""The cells of the solo templates of supervisory reporting, from a finished run of an insurer, and their checks."""
