"""The Python interface. `ogc` exports its public names."""
