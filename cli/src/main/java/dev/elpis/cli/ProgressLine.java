package dev.elpis.cli;

import dev.elpis.cli.internal.host.Call;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.internal.text.Words;

/** One line on standard error that a long solve keeps up to date, if a person is watching. */
final class ProgressLine {
    private static final double FIRST_SECONDS = 0.5;
    private static final double PERIOD_SECONDS = 0.1;
    private static final int WIDTH = 64;

    private final Terminal terminal;
    private double due = FIRST_SECONDS;

    ProgressLine(Terminal terminal) {
        this.terminal = terminal;
    }

    void show(Progress progress) {
        if (isDue(progress.seconds())) {
            print(Call.describe(progress));
        }
    }

    void show(int done, int all, double seconds) {
        if (isDue(seconds)) {
            print(Words.format("%,d of %,d calibrations   %.1f s", done, all, seconds));
        }
    }

    private boolean isDue(double seconds) {
        boolean now = terminal.live() && seconds >= due;
        due = now ? seconds + PERIOD_SECONDS : due;
        return now;
    }

    void clear() {
        if (due > FIRST_SECONDS) {
            print("");
        }
    }

    private void print(String text) {
        terminal.err().printf("\r%-" + WIDTH + "s\r", text).flush();
    }
}
