package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.MatrixFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The stand-alone loops, the factorisation and the reading of text. */
final class PrimitivesStudy {
    private PrimitivesStudy() {}

    static Section run(Lab lab) throws Exception {
        Jmh jmh = new Jmh(lab);
        String java = lab.jdks.values().iterator().next();
        Csc general = Workload.GENERAL.generate(lab.shrink());
        lab.export(general);
        Optional<Lab.Ran> scipy = lab.python("ELPIS_PYTHON", "gradient.py", "primitives", lab.scratch, lab.seconds());
        double[] answers = answers(general);
        IntFunction<Sample> peer = line -> scipy.map(ran -> {
                    double[] numbers = ran.numbers(line);
                    Lab.agree("SciPy", numbers[0], answers[line], 1e-8);
                    return Sample.ofBatches(Arrays.copyOfRange(numbers, 1, numbers.length));
                })
                .orElse(Sample.of(Double.NaN));
        Section section = new Section("Primitives")
                .say(
                        "Milliseconds on one thread. The matrix is the general workload, with long rows, or its transpose, with short ones. "
                                + "Both backends share these loops. Raw results: [primitives.json](primitives.json).")
                .table("CSR product", "Elpis", "EJML", "SciPy", "ratio to EJML", "ratio to SciPy", "bytes allocated");
        int line = 0;
        for (String rows : List.of("long", "short")) {
            for (String suffix : List.of("", "Transpose")) {
                Jmh.Score ours = jmh.run(java, "CsrProducts.multiply" + suffix, "rows", rows);
                Sample ejml = jmh.run(java, "CsrProducts.ejmlMultiply" + suffix, "rows", rows)
                        .time();
                Sample theirs = peer.apply(line++);
                section.row(
                        (suffix.isEmpty() ? "Ax, " : "Aᵀy, ") + rows + " rows",
                        ours.time(),
                        ejml,
                        theirs,
                        Section.atLeast(ejml.median() / ours.time().median(), 1),
                        Section.atLeast(theirs.median() / ours.time().median(), 1),
                        ours.bytes());
            }
        }
        section.table("2²¹ numbers", "vector", "scalar", "peer", "ratio", "bytes allocated");
        Sample loop =
                jmh.run(java, "Primitives.mathExpLoop", "backend", "vector").time();
        compare(section, jmh, java, "logSumExp", "`Math.exp` loop: ", loop, 5);
        compare(section, jmh, java, "softmax", "NumPy: ", peer.apply(line), 1);
        compare(section, jmh, java, "nesterov", "", Sample.of(Double.NaN), 0);
        Sample ours = jmh.run(java, "Factorisation.elpis").time();
        Sample ejml = jmh.run(java, "Factorisation.ejml").time();
        section.say("A Cholesky factorisation of 2,000 rows takes " + ours + " ms, and EJML's blocked one " + ejml
                + " ms: a ratio of " + Section.cell(ejml.median() / ours.median()) + ".");
        section.say("Matrix Market text with 17 digits an entry loads, up to the finished layout, at "
                + Section.atLeast(readingSpeed(lab), 100) + " MB/s.");
        jmh.save("primitives.json");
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

    private static void compare(
            Section section, Jmh jmh, String java, String name, String peerName, Sample peer, double target)
            throws Exception {
        Jmh.Score vector = jmh.run(java, "Primitives." + name, "backend", "vector");
        section.row(
                name,
                vector.time(),
                jmh.run(java, "Primitives." + name, "backend", "scalar").time(),
                Double.isNaN(peer.median()) ? "–" : peerName + peer,
                Section.atLeast(peer.median() / vector.time().median(), target),
                vector.bytes());
    }

    private static double readingSpeed(Lab lab) throws IOException {
        Csc data = Workload.GENERAL.generate(lab.shrink() + 2);
        double[] values = data.entries();
        Path file = lab.scratch.resolve("A.mtx");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("%%MatrixMarket matrix coordinate real general\n" + data.rows() + " " + data.columns() + " "
                    + values.length + "\n");
            for (int j = 0; j < data.columns(); j++) {
                for (int k = data.starts()[j]; k < data.starts()[j + 1]; k++) {
                    out.write((data.index()[k] + 1) + " " + (j + 1) + " " + values[k] + "\n");
                }
            }
        }
        double[] speeds = new double[5];
        for (int k = 0; k < speeds.length; k++) {
            long start = System.nanoTime();
            MatrixFiles.read(file);
            speeds[k] = 1e3 * Files.size(file) / (System.nanoTime() - start);
        }
        return Sample.of(speeds).median();
    }
}
