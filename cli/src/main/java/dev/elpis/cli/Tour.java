package dev.elpis.cli;

import dev.elpis.kernel.internal.spi.Kernels;
import java.io.PrintWriter;
import java.io.Writer;

/** Runs each command on an example, so that the launcher can archive the classes that they load. It writes no file. */
final class Tour {
    private Tour() {}

    public static void main(String[] arguments) {
        String examples = arguments[0] + "/";
        new WarmUp(new String[] {"solve"}).run();
        new WarmUp(new String[] {"transport"}).run();
        run("solve", examples + "die");
        run("solve", examples + "dogs", "--json");
        run(
                "transport",
                "--alpha",
                "0.15",
                "--cost",
                examples + "commute/cost.csv",
                "--origins",
                examples + "commute/origins.csv",
                "--destinations",
                examples + "commute/destinations.csv");
        run(
                "calibrate",
                "--sample",
                examples + "survey/sample.csv",
                "--targets",
                examples + "survey/targets.csv",
                "--weight",
                "weight");
        Kernels.rehearse(true);
        Kernels.rehearse(false);
    }

    private static void run(String... command) {
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        Main.run(new Terminal(nowhere, nowhere, false, new Interrupts()), command);
    }
}
