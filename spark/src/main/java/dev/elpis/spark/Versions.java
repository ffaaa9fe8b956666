package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Checks;

/** Refuses a Spark that is too old, before any of its missing methods is called. */
final class Versions {
    private static final int OLDEST = 4;

    private Versions() {}

    static void check(String version) {
        Checks.that(
                !version.matches("[0-" + (OLDEST - 1) + "]\\..*"),
                "Elpis needs Spark " + OLDEST + ".0 or later, and this is Spark " + version);
    }
}
