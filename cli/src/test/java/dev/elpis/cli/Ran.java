package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A command that was run in this JVM. */
record Ran(int code, String out, String err) {
    /** The command is split at spaces; each {@code @} then takes the next path. */
    static Ran elpis(String command, Path... paths) {
        Iterator<Path> next = List.of(paths).iterator();
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] arguments = Arrays.stream(command.split(" "))
                .filter(word -> !word.isEmpty())
                .map(word -> word.equals("@") ? next.next().toString() : word)
                .toArray(String[]::new);
        int code =
                Main.run(new Terminal(new PrintWriter(out), new PrintWriter(err), false, new Interrupts()), arguments);
        return new Ran(code, out.toString(), err.toString());
    }

    /** Runs a command on the files of a folder: each word that has a dot and a letter after it names one. */
    static Ran in(Path folder, String command) {
        Pattern file = Pattern.compile("[\\w-]+\\.[a-z].*");
        List<String> words = List.of(command.split(" "));
        return elpis(
                words.stream()
                        .map(word -> file.matcher(word).matches() ? "@" : word)
                        .collect(Collectors.joining(" ")),
                words.stream()
                        .filter(word -> file.matcher(word).matches())
                        .map(folder::resolve)
                        .toArray(Path[]::new));
    }

    /** Returns the last columns of a CSV file's last rows, with NaN for an empty cell. */
    static double[][] corner(Path file, int rows, int columns) throws IOException {
        List<String> lines = Files.readAllLines(file);
        return lines.subList(lines.size() - rows, lines.size()).stream()
                .map(line -> line.split(",", -1))
                .map(cells -> Arrays.stream(cells, cells.length - columns, cells.length)
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Returns the last column of a weighted sample, with any delimiter and decimal mark. */
    static double[] weights(Path file) throws IOException {
        List<String> lines = Files.readAllLines(file);
        char delimiter = lines.get(0).charAt(lines.get(0).indexOf("calibrated_weight") - 1);
        return lines.stream()
                .skip(1)
                .map(line -> line.substring(line.lastIndexOf(delimiter) + 1).replace(',', '.'))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    /** The text of the JSON object's plain fields. */
    Map<String, String> json() throws IOException {
        Map<String, String> fields = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(out)) {
            assertThat(parser.nextToken()).as(err).isEqualTo(JsonToken.START_OBJECT);
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                parser.nextToken();
                fields.put(parser.currentName(), parser.getText());
                parser.skipChildren();
            }
            assertThat(parser.nextToken()).isNull();
        }
        return fields;
    }

    double number(String field) throws IOException {
        return Double.parseDouble(json().get(field));
    }

    static double[] numbers(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .mapToDouble(Double::parseDouble)
                .toArray();
    }
}
