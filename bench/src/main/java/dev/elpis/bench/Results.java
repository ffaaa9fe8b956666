package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs studies and rewrites their pages. {@code bench/run} starts it. */
public final class Results {
    private interface Study {
        Section run(Lab lab) throws Exception;
    }

    private Results() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("machine", MachineStudy::run);
        studies.put("gradient", lab -> new KernelPages(lab).gradient());
        studies.put("primitives", lab -> new KernelPages(lab).primitives());
        studies.put("start", StartStudy::run);
        studies.put("solve", SolveStudy::run);
        studies.put("transport", TransportStudy::run);
        studies.put("models", ModelsStudy::run);
        studies.put("rows", RowsStudy::run);
        studies.put("calibrate", CalibrationStudy::run);
        studies.put("files", FilesStudy::run);
        studies.put("python", PythonStudy::run);
        studies.put("calls", CallsStudy::run);
        studies.put("derivatives", DerivativesStudy::run);
        studies.put("blocks", BlocksStudy::run);
        studies.put("clouds", CloudsStudy::run);
        studies.put("scaling", lab -> new KernelPages(lab).scaling());
        studies.put("cores", CoresStudy::run);
        studies.put("spark", SparkStudy::run);
        studies.put("paper", PaperStudy::run);
        List<String> wanted = new ArrayList<>(List.of(arguments));
        boolean quick = wanted.remove("--quick");
        if (!studies.keySet().containsAll(wanted)) {
            System.err.println("usage: bench/run [--quick] [" + String.join("|", studies.keySet()) + "]...");
            System.exit(2);
        }
        try (Lab lab = new Lab(quick)) {
            String stamp = MachineStudy.stamp(lab);
            for (Map.Entry<String, Study> study : studies.entrySet()) {
                if (!wanted.isEmpty() && !wanted.contains(study.getKey())) {
                    continue;
                }
                System.err.println("== " + study.getKey());
                Section section = study.getValue().run(lab);
                if (quick) {
                    section.say("*Quick mode: smaller problems and shorter runs than the text says.*");
                }
                section.say(stamp).saveTo(lab.folder.resolve(study.getKey() + ".md"));
            }
            summarise(lab.folder, studies.keySet());
        }
    }

    /** Writes the page that leads to all others. */
    private static void summarise(Path folder, Set<String> studies) throws IOException {
        Section summary = new Section("Results")
                .say(
                        "Each study has a page with its method, its figures and its date. [Benchmarks](../docs/benchmarks.md) says how to run them, and the [soak](soak.md) counts wrong answers.")
                .say(
                        "The [README](../README.md#speed) has the headline figures. Times drift on a shared machine, so compare ratios.")
                .table("study | processor | commit");
        for (String study : studies) {
            Path file = folder.resolve(study + ".md");
            if (Files.exists(file)) {
                String page = Files.readString(file);
                Matcher stamp = Pattern.compile("Measured on [^:]*: ([^;]*);(?:.*commit (\\w+))?")
                        .matcher(page);
                boolean stamped = stamp.find();
                summary.row(
                        "[" + page.substring(2, page.indexOf('\n')) + "](" + study + ".md)",
                        stamped ? stamp.group(1) : "",
                        stamped && stamp.group(2) != null ? stamp.group(2) : "–");
            }
        }
        summary.saveTo(folder.resolve("README.md"));
    }
}
