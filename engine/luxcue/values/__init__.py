"""Values as people write them: words, times, levels, colours and quantities."""
