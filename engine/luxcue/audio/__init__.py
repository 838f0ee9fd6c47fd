"""Sound files: decoding, resampling and analysis. A sample here is one instant of sound, in all channels."""
