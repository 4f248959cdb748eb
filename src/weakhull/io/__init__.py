"""Reading tables, graphs and matrices. Private: use `weakhull.read_table` and its siblings."""
