package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.elpis.io.internal.Location;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Under Windows's rules a path cannot hold a colon, so FILE:name must be split first. */
class WindowsNamesTest {
    private final FileSystem windows = Jimfs.newFileSystem(Configuration.windows());

    private String run(String command) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        Main.run(new Terminal(out, out, false, new Interrupts(), windows), command.split(" "));
        return text.toString();
    }

    @Test
    void aCommandPicksColumns() throws IOException {
        Files.writeString(windows.getPath("A.csv"), "1,1\n");
        Files.writeString(windows.getPath("b.txt"), "1\n");
        Files.writeString(windows.getPath("C:\\p.csv"), "old,new\n1,1\n1,3\n");
        String solve = "solve --matrix A.csv --rhs b.txt --prior ";
        assertThat(run(solve + "C:\\p.csv:new --max-x C:\\p.csv:old --out C:\\x.txt"))
                .contains("0.25 0.75");
        assertThat(Files.readAllLines(windows.getPath("C:\\x.txt"))).hasSize(2);
        assertThat(run(solve + "C:\\q.csv:new")).contains("C:\\q.csv: no such file");
    }

    @Test
    void jsonKeepsStandardOutputAndADashIsThenAFile() throws IOException {
        Files.writeString(windows.getPath("A.csv"), "1,1\n");
        Files.writeString(windows.getPath("b.txt"), "1\n");
        assertThat(run("solve --matrix A.csv --rhs b.txt --out - --json")).contains("\"status\":\"optimal\"");
        assertThat(Files.readAllLines(windows.getPath("-"))).containsExactly("0.5", "0.5");
    }

    @Test
    void sheetsAndMatricesAreSplitOff() throws IOException {
        Path book = Files.createFile(windows.getPath("C:\\book.xlsx"));
        Location expected = new Location(book, List.of("Costs", "minutes"));
        assertThat(Location.ofInput(windows, "C:\\book.xlsx:Costs:minutes")).isEqualTo(expected);
        assertThat(Location.ofInput(book.resolve("Costs").resolve("minutes"))).isEqualTo(expected);
        assertThat(Location.ofOutput(windows, "C:\\plan.omx:trips"))
                .isEqualTo(new Location(windows.getPath("C:\\plan.omx"), List.of("trips")));
    }
}
