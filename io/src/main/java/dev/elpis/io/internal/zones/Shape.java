package dev.elpis.io.internal.zones;

/** The shapes of a table of pairs. The public {@code TransportFiles.Form} has the same names. */
public enum Shape {
    LABELLED,
    BARE,
    LONG
}
