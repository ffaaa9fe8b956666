package dev.elpis.bench.report;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;

/** JMH's raw results. */
public final class JmhJson {
    private JmhJson() {}

    /** Writes them without the paths of this machine, a result a line. */
    public static void save(List<RunResult> results, Path file) throws IOException {
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        ResultFormatFactory.getInstance(ResultFormatType.JSON, new PrintStream(json, true, StandardCharsets.UTF_8))
                .writeOut(results);
        String text = json.toString(StandardCharsets.UTF_8)
                .replaceAll("\"jvm\" : \".*\"", "\"jvm\" : \"java\"")
                .replaceAll("\"-Delpis.study.facts=[^\"]*\",", "")
                .replaceAll("(\"input\" : \").*/(?=.)", "$1")
                .replaceAll("\\s*\n\\s*", "");
        Files.writeString(file, text.replace("{\"jmhVersion\"", "\n{\"jmhVersion\"") + "\n");
    }
}
