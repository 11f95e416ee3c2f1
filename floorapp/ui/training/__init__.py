"""The Training page: the course, a sitting, its debrief, and the trainer's tools."""
