"""The relative tolerances that several modules share."""

#: Two computed values are the same if they are this close. It is far above the rounding in a long
#: calculation, and far below what a table or a picture shows.
SAME_VALUE = 1e-9
#: A step of this size goes to one side of a jump, whose place is known to a few rounding errors.
BESIDE = 1e-12
#: Rounding in a fit or a search, which loses two or three of a float's sixteen digits.
ROUNDING = 1e-13
