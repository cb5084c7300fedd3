"""The IR: the `graph` dialect, the `rt` dialect below it, and a builder for both."""
