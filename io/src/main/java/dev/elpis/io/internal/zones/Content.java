package dev.elpis.io.internal.zones;

import dev.elpis.io.Allowed;
import java.util.List;

/** What a table of pairs holds. */
public enum Content {
    COST("a cost (inf forbids a pair)", Allowed.FINITE_OR_PLUS_INFINITY, List.of("cost")),
    SEED("a cell of the seed", Allowed.FINITE, List.of("seed", "trips"));

    /** What messages call one of its numbers. */
    final String number;

    final Allowed allowed;

    /** The columns of a long table that it is taken from unless another is named. */
    final List<String> columns;

    Content(String number, Allowed allowed, List<String> columns) {
        this.number = number;
        this.allowed = allowed;
        this.columns = columns;
    }
}
