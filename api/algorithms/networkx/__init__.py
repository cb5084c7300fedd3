"""The NetworkX backend. NetworkX imports `info` as it starts, so this file stays empty."""
