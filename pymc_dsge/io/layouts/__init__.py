"""Where the names, dates and values stand in a table, as people and publishers lay them out."""
