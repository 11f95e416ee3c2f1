"""The questions on a case, the marks for a sitting, and its debrief."""
