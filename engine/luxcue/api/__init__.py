"""The two objects that programs use: a Show, and a Player for it."""
