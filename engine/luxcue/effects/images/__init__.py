"""Pictures for the `image` effect. Pillow is imported only when a file is read."""
