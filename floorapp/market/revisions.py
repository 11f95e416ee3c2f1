"""The revisions of tape reading. Evidence is frozen with its revision, and is read by that one for ever.

A change to what a look-up finds is a new revision. Name the difference here, and branch on it where it falls.
"""

FIRST = 1
NEWEST = 1
