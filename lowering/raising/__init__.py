"""From a program as written to its ordered loops, with what whole-program analyses find."""
