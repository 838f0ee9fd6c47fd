"""The FSEQ files of xLights and Falcon Player."""
