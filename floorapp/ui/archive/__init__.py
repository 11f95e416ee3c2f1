"""The Archive page, and the view of a record that is opened as a file."""
