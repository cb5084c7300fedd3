"""Building a contraction hierarchy, and the queries that use one."""
