"""TCA6507: seven open-drain outputs and two blink engines (TI SCPS164B)."""
