"""Running any program: compile, link, convert its arguments, and serve it as its host."""
