"""The buses and chips that luxcue drives. The engine finds them through entry points."""
