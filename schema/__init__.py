"""Tables, as numbered migrations, and reference data."""
