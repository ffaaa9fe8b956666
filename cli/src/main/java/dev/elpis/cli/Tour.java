package dev.elpis.cli;

import dev.elpis.cli.internal.host.Call;
import dev.elpis.kernel.Backend;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.stream.DoubleStream;

/** Runs each command on an example, and a call of a host, so that the launcher can archive the classes that they load. It writes no file. */
final class Tour {
    private Tour() {}

    public static void main(String[] arguments) {
        String examples = arguments[0] + "/";
        new WarmUp(new String[] {"solve"}).run();
        new WarmUp(new String[] {"transport"}).run();
        Backend.warmUp();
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
        ByteBuffer zeros = ByteBuffer.allocateDirect(Double.BYTES * 200 * 200);
        double[] ones = DoubleStream.generate(() -> 1).limit(200).toArray();
        Call.balance(
                null,
                0,
                false,
                progress -> {},
                false,
                ones,
                ones,
                1,
                true,
                zeros,
                ByteBuffer.allocateDirect(zeros.capacity()));
    }

    private static void run(String... command) {
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        Main.run(new Terminal(nowhere, nowhere, false, new Interrupts()), command);
    }
}
