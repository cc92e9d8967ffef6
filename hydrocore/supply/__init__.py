"""Models of a store that sources fill and flow washes off (Kawara, Morita and Ioki). In t, m³/s, mm and days."""
