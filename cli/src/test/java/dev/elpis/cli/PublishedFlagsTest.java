package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Free totals, soft ranges, penalties by side and published summaries, on problems with closed forms. */
class PublishedFlagsTest {
    private Folder folder;

    @BeforeEach
    void open(@TempDir Path path) {
        folder = new Folder(path);
    }

    @Test
    void aFreeTotalLeavesUncountedCellsAlone() throws IOException {
        folder.with("A.csv", "1,1,0 / 1,0,0").with("b.txt", "12 / 4").with("p.txt", "1 / 2 / 7");
        String run = "solve --matrix A.csv --rhs b.txt --prior p.txt --total ";
        assertThat(folder.column(run + "free", 3)).containsExactly(new double[] {4, 8, 7}, within(1e-6));
        folder.refuses(run + "free --at-most", "--total", "--at-most");
        folder.refuses(run + "many", "--total", "free");
    }

    /** Over a limit of 1 with s = 1, x solves ln(x/ξ) + x − 1 = 0, which is 2 for ξ = 2e. */
    @Test
    void aSoftLimitIsPassedAtAPrice() throws IOException {
        folder.with("A.csv", "1,0 / 0,1").with("u.txt", "1 / 9").with("p.txt", 2 * Math.E + " / 3");
        assertThat(folder.column("solve --matrix A.csv --upper u.txt --prior p.txt --total free --soft 1", 2))
                .containsExactly(new double[] {2, 3}, within(1e-6));
    }

    @Test
    void anInfiniteRhoFixesItsSide() throws IOException {
        folder.with("c.csv", "0,0 / 0,0").with("o.txt", "2 / 6").with("d.txt", "1 / 1");
        String run = "transport --cost c.csv --origins o.txt --destinations d.txt --alpha 1 --unbalanced ";
        assertThat(folder.column(run + "inf,3", 2)).containsExactly(new double[] {1, 3}, within(1e-6));
        folder.refuses(run + "1,2,3", "--unbalanced");
        folder.refuses(run + "1,x", "--unbalanced");
    }

    @Test
    void bandsAndBoundsComeFromColumns() throws IOException {
        folder.with("s.csv", "age,most / 20,1.5 / 24.5,9 / 25,9 / 70,9")
                .with("t.csv", "variable,level,total / age,<25,6 / age,25-49,2 / age,50+,3");
        String run = "calibrate --sample s.csv --targets t.csv";
        assertThat(folder.column(run + " --max-weight most", 4))
                .containsExactly(new double[] {1.5, 4.5, 2, 3}, within(1e-6));
        assertThat(folder.column(run + " --distance logit --min-ratio 0.5 --max-ratio 4", 4))
                .containsExactly(new double[] {3, 3, 2, 3}, within(1e-6));
        folder.refuses(run + " --distance logit --max-ratio 4", "logit", "both bounds");
        folder.refuses(run + " --max-weight cap", "cap");
        folder.with("t.csv", "variable,level,total / age,<25,6 / age,50+,3").refuses(run, "age is 25", "bands");
    }

    @Test
    void aDeviationIsMatchedOnlyWhenAsked() throws IOException {
        folder.with("s.csv", "id,x / a,-1 / b,0 / c,1").with("t.csv", "variable,level,mean,sd / x,,0,0.5");
        String run = "calibrate --sample s.csv --targets t.csv --population 8";
        assertThat(folder.column(run + " --statistics sd", 3)).containsExactly(new double[] {1, 6, 1}, within(1e-6));
        assertThat(folder.run(run).err()).contains("'sd'", "--statistics");
        folder.refuses(run + " --statistics skew", "--statistics", "skew");
    }
}
