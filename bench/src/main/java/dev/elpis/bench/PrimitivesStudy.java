package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.MatrixFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The stand-alone loops, the factorisation and the reading of text. */
final class PrimitivesStudy {
    private static final List<String> ROWS = List.of("long", "short");
    private static final List<String> DIRECTIONS = List.of("", "Transpose");

    private final Lab lab;
    private final Jmh jmh;
    private final Map<String, Jmh.Score> scores = new HashMap<>();

    /** SciPy's four products, then NumPy's softmax. */
    private final Sample[] python = new Sample[5];

    private PrimitivesStudy(Lab lab) {
        this.lab = lab;
        jmh = new Jmh(lab);
        Arrays.fill(python, Sample.MISSING);
    }

    static Section run(Lab lab) throws Exception {
        PrimitivesStudy study = new PrimitivesStudy(lab);
        Csc general = Workload.GENERAL.generate(lab.shrink());
        lab.export(general);
        double[] answers = answers(general);
        for (int round = 0; round < lab.rounds(); round++) {
            study.takeTurns(answers);
        }
        for (String name : List.of("logSumExp", "softmax", "nesterov")) {
            study.time("Primitives." + name, "backend", "scalar");
        }
        Section section = study.report();
        study.jmh.save("primitives.json");
        return section;
    }

    private void takeTurns(double[] answers) throws Exception {
        for (String rows : ROWS) {
            for (String direction : DIRECTIONS) {
                time("CsrProducts.multiply" + direction, "rows", rows);
                time("CsrProducts.ejmlMultiply" + direction, "rows", rows);
            }
        }
        Optional<Lab.Ran> ran = lab.python("ELPIS_PYTHON", "gradient.py", "primitives", lab.scratch, lab.seconds());
        for (int line = 0; line < python.length && ran.isPresent(); line++) {
            double[] numbers = ran.get().numbers(line);
            Lab.agree("SciPy", numbers[0], answers[line], 1e-8);
            python[line] = python[line].fasterOf(Sample.ofBatches(Arrays.copyOfRange(numbers, 1, numbers.length)));
        }
        for (String name : List.of("softmax", "logSumExp", "mathExpLoop", "nesterov")) {
            time("Primitives." + name, "backend", "vector");
        }
    }

    private void time(String benchmark, String parameter, String value) throws Exception {
        scores.merge(benchmark + " " + value, jmh.run(lab.java(), benchmark, parameter, value), Jmh.Score::fasterOf);
    }

    private Jmh.Score best(String benchmark, String value) {
        return Objects.requireNonNull(scores.get(benchmark + " " + value));
    }

    private Section report() throws Exception {
        Section section = new Section("Primitives")
                .say(
                        "Milliseconds on one thread. The matrix is the general workload, with long rows, or its transpose, with short ones. "
                                + "Both backends share these loops. Raw results: [primitives.json](primitives.json).")
                .table("CSR product | Elpis | EJML | SciPy | ratio to EJML | ratio to SciPy | bytes allocated");
        int line = 0;
        for (String rows : ROWS) {
            for (String direction : DIRECTIONS) {
                Jmh.Score ours = best("CsrProducts.multiply" + direction, rows);
                Sample ejml = best("CsrProducts.ejmlMultiply" + direction, rows).time();
                Sample theirs = python[line++];
                section.row(
                        (direction.isEmpty() ? "Ax, " : "Aᵀy, ") + rows + " rows",
                        ours.time(),
                        ejml,
                        theirs,
                        Section.atLeast(ejml.median() / ours.ms(), 1),
                        Section.atLeast(theirs.median() / ours.ms(), 1),
                        ours.bytes());
            }
        }
        section.table("2²¹ numbers | vector | scalar | peer | ratio | bytes allocated");
        Sample loop = best("Primitives.mathExpLoop", "vector").time();
        compare(section, "logSumExp", "`Math.exp` loop: ", loop, 5);
        compare(section, "softmax", "NumPy: ", python[line], 1);
        compare(section, "nesterov", "", Sample.MISSING, 0);
        Sample ours = jmh.run(lab.java(), "Factorisation.elpis").time();
        Sample ejml = jmh.run(lab.java(), "Factorisation.ejml").time();
        section.say("A Cholesky factorisation of 2,000 rows takes " + ours + " ms, and EJML's blocked one " + ejml
                + " ms: a ratio of " + Section.cell(ejml.median() / ours.median()) + ".");
        section.say("Matrix Market text with 17 digits an entry loads, up to the finished layout, at "
                + Section.atLeast(readingSpeed(lab), 100) + " MB/s.");
        return section;
    }

    /** The checksums of the four products and the softmax, in the peer's order. */
    private static double[] answers(Csc general) {
        double[] ax = new double[general.rows()];
        double[] aty = new double[general.columns()];
        double[] softmax = general.logPrior();
        Matrix matrix = general.matrix();
        matrix.multiply(general.logPrior(), ax);
        matrix.multiplyTranspose(general.lambda(), aty);
        Softmax.softmax(softmax, softmax);
        return Stream.of(ax, aty, aty, ax, softmax).mapToDouble(Csc::checksum).toArray();
    }

    private void compare(Section section, String name, String peerName, Sample peer, double target) {
        Jmh.Score vector = best("Primitives." + name, "vector");
        section.row(
                name,
                vector.time(),
                best("Primitives." + name, "scalar").time(),
                Double.isNaN(peer.median()) ? "–" : peerName + peer,
                Section.atLeast(peer.median() / vector.ms(), target),
                vector.bytes());
    }

    private static double readingSpeed(Lab lab) throws IOException {
        Csc data = Workload.GENERAL.generate(lab.shrink() + 2);

        Path file = lab.scratch.resolve("A.mtx");
        data.writeMatrixMarket(file);
        double[] speeds = new double[5];
        for (int k = 0; k < speeds.length; k++) {
            long start = System.nanoTime();
            MatrixFiles.read(file);
            speeds[k] = 1e3 * Files.size(file) / (System.nanoTime() - start);
        }
        return Sample.of(speeds).median();
    }
}
