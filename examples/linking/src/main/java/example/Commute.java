package example;

import dev.elpis.io.FileException;
import dev.elpis.io.TransportFiles;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.TransportPlan;
import java.nio.file.Path;

/** Distributes the trips of the folder given first, and writes the plan to the file given second. */
public final class Commute {
    private Commute() {}

    public static void main(String[] arguments) throws FileException {
        Path folder = Path.of(arguments[0]);
        TransportFiles files = TransportFiles.read(
                folder.resolve("cost.csv"), folder.resolve("origins.csv"), folder.resolve("destinations.csv"));
        TransportPlan plan = Elpis.solve(files.builder().meanCost(10).build());
        files.write(Path.of(arguments[1]), plan, files.form());
        System.out.println(plan.status() + " at alpha " + plan.alpha());
    }
}
