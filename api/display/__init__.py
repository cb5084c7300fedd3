"""What people see of a run: its progress, and pictures of its result."""
