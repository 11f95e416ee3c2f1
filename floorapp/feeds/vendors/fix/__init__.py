"""FIX drop copies, 4.2 and later.

Source of the tags and values: QuickFIX's dictionaries, FIX42.xml to FIX50SP2.xml. The order in which a
party's roles are tried, and the reports that are passed over, are our own choice.
"""
