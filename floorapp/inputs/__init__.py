"""What people type: tickets, case files and replay files."""
