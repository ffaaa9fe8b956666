package dev.elpis.bench;

import dev.elpis.bench.jmh.BlockPrimitives;
import dev.elpis.bench.jmh.DenseProducts;
import dev.elpis.bench.report.Section;
import dev.elpis.bench.study.Harness;
import java.util.List;
import java.util.Map;

/** The kernel on blocks, and the dense product. */
final class BlocksStudy {
    private BlocksStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Blocks and the dense product")
                .say(
                        "Blocks of 16 vectors on the general workload. The gain is the time of 16 single calls over that of one on the block. JMH allocates about 6 kB in each of its iterations, which hold only a few calls this long.")
                .table("operation | block, ms | single, ms | gain | bytes per call");
        Harness harness = new Harness(lab.quick);
        Object[] parameters = {"threads", Lab.THREADS, "shrink", lab.shrink()};
        double product = Double.NaN;
        for (String operation : List.of("multiply", "transposed", "softmax", "step", "gradient")) {
            Harness.Score block = harness.score(Harness.Fork.of(), "BlockPrimitives." + operation, parameters);
            double single = harness.score(Harness.Fork.of(), "BlockPrimitives." + operation + "Single", parameters)
                    .ms()
                    .median();
            product = operation.equals("multiply") ? block.ms().median() : product;
            double gain = BlockPrimitives.VECTORS * single / block.ms().median();
            section.row(operation, block.ms().median(), single, gain, block.bytes());
        }
        String first = lab.jdks.keySet().iterator().next();
        double[] peers = lab.peer(
                "ELPIS_POT_PYTHON", "products.py", 1 << 21 >> lab.shrink(), DenseProducts.SIDE >> lab.shrink() / 2);
        section.say(
                        "The peers are SciPy's `A @ X`, which has one thread, and NumPy on OpenBLAS. The dense matrices are 2,000 × 2,000.")
                .table("product | JDK | Elpis, ms | peer, ms | ratio")
                .row("CSR times 16 vectors", first, product, peers[0], peers[0] / product)
                .row("the same, where SciPy has the matrix as CSC", first, product, peers[3], peers[3] / product);
        for (Map.Entry<String, Harness.Fork> jdk : lab.jdks.entrySet()) {
            for (int k = 1; k <= 2; k++) {
                String kind = k == 1 ? "doubles" : "floats";
                double ours = harness.score(jdk.getValue(), "DenseProducts." + kind, parameters)
                        .ms()
                        .median();
                section.row("dense, " + kind, jdk.getKey(), ours, peers[k], peers[k] / ours);
            }
        }
        harness.save(lab.folder.resolve("blocks.json"));
        return section;
    }
}
