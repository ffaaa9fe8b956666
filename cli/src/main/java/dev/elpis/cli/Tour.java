package dev.elpis.cli;

import dev.elpis.cli.internal.host.Call;
import dev.elpis.kernel.Backend;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Runs each command on an example, and a call of a host, so that the launcher can archive the classes that they load.
 * It writes no file.
 */
final class Tour {
    private Tour() {}

    public static void main(String[] arguments) {
        String examples = arguments[0] + "/";
        new WarmUp(new String[] {"solve"}).run();
        new WarmUp(new String[] {"transport"}).run();
        Backend.warmUp();
        run(examples, "solve @die");
        run(examples, "solve @dogs --json");
        run(
                examples + "commute/",
                "transport --alpha 0.15 --cost @cost.csv --origins @origins.csv --destinations @destinations.csv");
        run(examples + "survey/", "calibrate --sample @sample.csv --targets @targets.csv --weight weight");
        ByteBuffer plan = ByteBuffer.allocateDirect(Double.BYTES * 200 * 200);
        ByteBuffer zeros = ByteBuffer.allocateDirect(Double.BYTES * 200 * 200);
        double[] ones = DoubleStream.generate(() -> 1).limit(200).toArray();
        Call.balance(null, 0, false, progress -> {}, false, ones, ones, 1, true, zeros, plan);
    }

    /** In the line, @ stands for the folder. */
    private static void run(String folder, String line) {
        String[] command = line.split(" ");
        Arrays.setAll(command, k -> command[k].replace("@", folder));
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        Main.run(new Terminal(nowhere, nowhere, false, new Interrupts()), command);
    }
}
