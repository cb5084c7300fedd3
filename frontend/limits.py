"""The limits on a program or a schedule. They bound the compiler's time and its recursion."""

MAX_SOURCE_BYTES = 1 << 20
MAX_TOKENS = 50_000
MAX_WORD_LENGTH = 400
MAX_FUNCTIONS = 1000
MAX_NESTING = 48
MAX_CHAIN = 250
MAX_INCLUDED_FILES = 100
MAX_ARRAY_LENGTH = 1 << 24
