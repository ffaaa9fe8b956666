package dev.elpis.bench;

import dev.elpis.bench.jmh.BlockPrimitives;
import dev.elpis.bench.jmh.DenseProducts;
import dev.elpis.bench.report.Section;
import java.util.List;
import java.util.Map;

/** The kernel on blocks, and the dense product. */
final class BlocksStudy {
    private BlocksStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Blocks and the dense product")
                .say(
                        "Blocks of 16 vectors on the general workload. The gain is the time of 16 single calls over that of one on the block. JMH allocates about 6 kB in each of its iterations, which hold only a few calls this long.")
                .table("operation | block, ms | single, ms | gain | bytes a call");
        Jmh jmh = new Jmh(lab);
        double product = Double.NaN;
        for (String operation : List.of("multiply", "transposed", "softmax", "step", "gradient")) {
            Jmh.Score block = jmh.run(lab.java(), "BlockPrimitives." + operation, "threads", Lab.THREADS);
            double single = jmh.run(lab.java(), "BlockPrimitives." + operation + "Single", "threads", Lab.THREADS)
                    .ms();
            product = operation.equals("multiply") ? block.ms() : product;
            String gain = Section.atLeast(
                    BlockPrimitives.VECTORS * single / block.ms(), operation.equals("multiply") ? 3 : 0);
            section.row(operation, block.ms(), single, gain, block.bytes());
        }
        String first = lab.jdks.keySet().iterator().next();
        double[] peers = lab.peer(
                "ELPIS_POT_PYTHON", "products.py", 1 << 21 >> lab.shrink(), DenseProducts.SIDE >> lab.shrink() / 2);
        section.say(
                        "The peers are SciPy's `A @ X`, which has one thread, and NumPy on OpenBLAS. The dense matrices are 2,000 × 2,000.")
                .table("product | JDK | Elpis, ms | peer, ms | ratio")
                .row("CSR times 16 vectors", first, product, peers[0], Section.atLeast(peers[0] / product, 3))
                .row(
                        "the same, where SciPy has the matrix as CSC",
                        first,
                        product,
                        peers[3],
                        Section.atLeast(peers[3] / product, 3));
        for (Map.Entry<String, String> jdk : lab.jdks.entrySet()) {
            for (int k = 1; k <= 2; k++) {
                String kind = k == 1 ? "doubles" : "floats";
                double ours = jmh.run(jdk.getValue(), "DenseProducts." + kind, "threads", Lab.THREADS)
                        .ms();
                section.row("dense, " + kind, jdk.getKey(), ours, peers[k], Section.atLeast(peers[k] / ours, 0.6));
            }
        }
        jmh.save("blocks.json");
        return section;
    }
}
