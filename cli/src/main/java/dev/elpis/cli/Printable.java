package dev.elpis.cli;

import java.io.PrintWriter;
import java.util.Map;

/** What a command has to say, as a summary for a person or as the fields of a JSON object. */
interface Printable {
    void printText(PrintWriter out);

    Map<String, Object> fields();
}
