"""sACN, Art-Net and DDP as input: a parser for each, the rules between packets, and the sockets."""
