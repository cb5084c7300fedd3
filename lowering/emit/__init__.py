"""The pieces of generated code that several passes build."""
