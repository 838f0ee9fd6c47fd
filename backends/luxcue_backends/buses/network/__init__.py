"""sACN, Art-Net and DDP, over UDP."""
