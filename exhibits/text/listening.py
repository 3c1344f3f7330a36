"""The signal quality grades of the listening study."""

# Each grade is a ratio of the signal to noise and interference.
GRADES_DB = (26, 20, 14)
DEFAULT_GRADE_DB = 20
