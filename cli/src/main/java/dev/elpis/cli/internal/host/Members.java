package dev.elpis.cli.internal.host;

import dev.elpis.io.internal.matrix.SoftTargets;
import dev.elpis.io.internal.zones.TransportRequest;
import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.solvers.Batch;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The results of a batch, as a host gets them. Row k of a table belongs to member k, and a table with one row serves
 * all members.
 */
public final class Members {
    private final DenseArray figures;
    private final Map<Integer, TransportPlan> kept = new HashMap<>();
    private final StringBuilder reasons = new StringBuilder();

    /** Each member's {@link Packed} figures go to its row of the table. */
    public Members(DenseArray figures) {
        this.figures = figures;
    }

    private static double[] row(DenseArray table, int member) {
        return table.row(table.rows() == 1 ? 0 : member, new double[table.columns()]);
    }

    /**
     * Returns whether the member is optimal. Of any other the host gets no arrays, so one that was never started need
     * not be made.
     */
    private boolean take(Call call, Result result, int member) {
        boolean optimal = result.status() == Status.OPTIMAL;
        figures.write(member, optimal ? Packed.of(result) : Packed.of(result, new double[figures.columns()]));
        if (!optimal) {
            reasons.append(result.reason()).append('\0');
        }
        call.count(member + 1, figures.rows());
        return optimal;
    }

    /**
     * Solves transport problems, whose costs lie one below the other. ρ and {@code rescale} are as in
     * {@link Problems#transport}. Only the plans with a potential beyond {@code coarse} are kept, since those cannot be
     * formed again.
     */
    public void transport(
            Call call,
            DenseArray costs,
            DenseArray origins,
            DenseArray destinations,
            double alpha,
            double @Nullable [] rho,
            @Nullable String rescale,
            double coarse) {
        TransportRequest request = new TransportRequest();
        request.alpha = alpha;
        request.unbalanced = rho;
        request.rescale = Problems.side(rescale);
        int height = origins.columns();
        Transport.Builder shared = costs.rows() == height ? Transport.fromCosts(costs) : null;
        Batch<TransportPlan> batch = Batch.ofTransports(figures.rows(), k -> {
            Transport.Builder builder =
                    shared != null ? shared.copy() : Transport.fromCosts(costs.slice(k * height, height));
            try {
                return request.state(builder, row(origins, k), row(destinations, k));
            } catch (Refusal refused) {
                // A batch has no partial plans.
                throw new Refusal(
                        refused.cause, Phrase.of(refused.remedy.template().replace(" and {partial}", "")));
            }
        });
        Elpis.solve(batch, call.options(), (plan, k) -> {
            if (take(call, plan, k) && Arrays.stream(plan.potentials()).anyMatch(one -> Math.abs(one) > coarse)) {
                kept.put(k, plan);
            }
        });
    }

    /** Writes the plans one below the other. */
    public void writePlans(DenseArray costs, double alpha, DenseArray potentials, DenseArray out) {
        int height = out.rows() / potentials.rows();
        Kernels.share(potentials.rows(), k -> {
            TransportPlan plan = kept.get(k);
            DenseArray own = out.slice(k * height, height);
            if (plan != null) {
                plan.writeTo(own);
            } else {
                DenseArray cost = costs.rows() == height ? costs : costs.slice(k * height, height);
                Kernels.write(cost, alpha, row(potentials, k), own);
            }
        });
    }

    /**
     * Solves problems on one matrix, and writes each x to its row. Whatever was not given is null, as are totals that
     * are free.
     */
    public void solve(
            Call call,
            Matrix matrix,
            DenseArray b,
            @Nullable DenseArray errors,
            @Nullable DenseArray priors,
            boolean logs,
            @Nullable DenseArray totals,
            DenseArray x) {
        Batch<Solution> batch = Batch.ofProblems(figures.rows(), k -> {
            Problem.Builder builder = totals == null
                    ? Problem.builder(matrix).freeTotal()
                    : Problem.builder(matrix).total(row(totals, k)[0]);
            if (priors != null) {
                builder = logs ? builder.logPrior(row(priors, k)) : builder.prior(row(priors, k));
            }
            return (errors == null
                            ? builder.equalTo(row(b, k))
                            : builder.targets(SoftTargets.of(row(b, k), row(b, k), row(errors, k))))
                    .build();
        });
        double[] scratch = new double[x.columns()];
        Elpis.solve(batch, call.options(), (solution, k) -> {
            if (take(call, solution, k)) {
                solution.copyInto(scratch);
                x.write(k, scratch);
            }
        });
    }

    /** Returns the reason of each member that is not optimal, as {@link Memory#strings} takes them. */
    public String reasons() {
        return reasons.toString();
    }
}
