"""Live control: each kind of input becomes the same few Player actions."""
