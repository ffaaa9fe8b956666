package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.report.Sample;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * C and SciPy on the arrays of a matrix. Each answer is checked against ours, and a peer that is missing has no time.
 */
final class NativePeers {
    private final Lab lab;
    private final List<Path> programs = new ArrayList<>();

    /** ln Z, and the checksums of the gradient, of Ax, of Aᵀy and of the softmax. */
    private double logZ;

    private double[] checksums = {};

    NativePeers(Lab lab) throws Exception {
        this.lab = lab;
        for (String flag : List.of("-mprefer-vector-width=512", "-funroll-loops")) {
            Path program = lab.scratch.resolve("fused" + programs.size());
            List<String> flags = List.of("-O3", "-march=native", "-ffast-math", "-fopenmp", flag);
            lab.tryRun("cc", flags, "bench/peers/fused.c", "-lm", "-o", program)
                    .ifPresent(ran -> programs.add(program));
        }
    }

    /** Writes the arrays that the peers read, and finds our own answers. */
    void load(Csc data, double[] lambda) throws IOException {
        write("starts", data.starts());
        write("rows", data.index());
        write("values", data.entries());
        write("log_prior", data.logPrior());
        write("lambda", lambda);
        Matrix matrix = data.matrix();
        double[][] answers = {
            new double[data.rows()], new double[data.rows()], new double[data.columns()], data.logPrior()
        };
        logZ = DualOracle.of(matrix, data.logPrior(), Team.single()).evaluate(lambda, answers[0]);
        matrix.multiply(data.logPrior(), answers[1]);
        matrix.multiplyTranspose(lambda, answers[2]);
        Softmax.softmax(answers[3], answers[3]);
        checksums = Arrays.stream(answers).mapToDouble(Csc::checksum).toArray();
    }

    private void write(String name, int[] array) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * array.length).order(ByteOrder.nativeOrder());
        bytes.asIntBuffer().put(array);
        Files.write(lab.scratch.resolve(name + ".bin"), bytes.array());
    }

    private void write(String name, double[] array) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.length).order(ByteOrder.nativeOrder());
        bytes.asDoubleBuffer().put(array);
        Files.write(lab.scratch.resolve(name + ".bin"), bytes.array());
    }

    /** Returns the GB/s at which all threads read memory. */
    double bandwidth() throws Exception {
        return programs.isEmpty()
                ? Double.NaN
                : Sample.ofBatches(lab.run(programs.get(0), "bandwidth", lab.seconds())
                                .numbers(0))
                        .median();
    }

    Sample gradientInC() throws Exception {
        Sample best = Sample.MISSING;
        for (Path program : programs) {
            best = best.fasterOf(gradient("C", lab.tryRun(program, "gradient", lab.scratch, lab.seconds())));
        }
        return best;
    }

    Sample gradientInSciPy() throws Exception {
        return gradient("SciPy", lab.python("ELPIS_PYTHON", "gradient.py", "gradient", lab.scratch, lab.seconds()));
    }

    private Sample gradient(String peer, Optional<Lab.Ran> ran) {
        if (ran.isEmpty()) {
            return Sample.MISSING;
        }
        double[] numbers = ran.get().numbers(0);
        Lab.agree(peer, numbers[0], logZ, 1e-10);
        Lab.agree(peer, numbers[1], checksums[0], 1e-10);
        return Sample.ofBatches(Arrays.copyOfRange(numbers, 2, numbers.length));
    }

    /** Returns the times of both products with long rows, of both with short ones, and of the softmax. */
    List<Sample> primitivesInSciPy() throws Exception {
        Optional<Lab.Ran> ran = lab.python("ELPIS_PYTHON", "gradient.py", "primitives", lab.scratch, lab.seconds());
        int[] answers = {1, 2, 2, 1, 3};
        List<Sample> times = new ArrayList<>();
        for (int line = 0; line < answers.length; line++) {
            double[] numbers = ran.isEmpty()
                    ? new double[] {checksums[answers[line]], Double.NaN}
                    : ran.get().numbers(line);
            Lab.agree("SciPy", numbers[0], checksums[answers[line]], 1e-8);
            times.add(Sample.ofBatches(Arrays.copyOfRange(numbers, 1, numbers.length)));
        }
        return times;
    }
}
