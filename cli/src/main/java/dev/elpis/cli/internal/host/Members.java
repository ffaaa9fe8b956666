package dev.elpis.cli.internal.host;

import dev.elpis.io.internal.matrix.SoftTargets;
import dev.elpis.io.internal.zones.TransportRequest;
import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.solvers.Batch;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The results of a batch, as a host gets them. Row k of a table belongs to member k, and a table with one row serves all members. */
public final class Members {
    private final DenseArray figures;
    private final List<TransportPlan> plans = new ArrayList<>();
    private final StringBuilder reasons = new StringBuilder();

    /** Each member's {@link Figures} go to its row of the table. */
    public Members(DenseArray figures) {
        this.figures = figures;
    }

    private static double[] row(DenseArray table, int member) {
        return table.row(table.rows() == 1 ? 0 : member, new double[table.columns()]);
    }

    private void take(Call call, Result result, int member) {
        figures.write(member, Figures.of(result));
        if (result.status() != Status.OPTIMAL) {
            reasons.append(member).append('\0').append(result.reason()).append('\0');
        }
        call.count(member + 1, figures.rows());
    }

    /** Solves transport problems, whose costs lie one below the other. ρ and {@code rescale} are as in {@link Problems#transport}. With {@code keep}, the plans can be asked for later. */
    public void transport(
            Call call,
            DenseArray costs,
            DenseArray origins,
            DenseArray destinations,
            double alpha,
            double @Nullable [] rho,
            int rescale,
            boolean keep) {
        TransportRequest request = new TransportRequest();
        request.alpha = alpha;
        request.unbalanced = rho;
        request.rescale = rescale < 0 ? null : TransportRequest.Side.values()[rescale];
        int height = origins.columns();
        Transport.Builder shared = costs.rows() == height ? Transport.fromCosts(costs) : null;
        Batch<TransportPlan> batch = Batch.ofTransports(figures.rows(), k -> {
            Transport.Builder builder =
                    shared != null ? shared.copy() : Transport.fromCosts(costs.slice(k * height, height));
            return request.state(builder, row(origins, k), row(destinations, k));
        });
        Elpis.solve(batch, call.options(), (plan, k) -> {
            take(call, plan, k);
            if (keep) {
                plans.add(plan);
            }
        });
    }

    /** Writes the plans one below the other. */
    public void writePlans(DenseArray out) {
        int height = out.rows() / plans.size();
        Kernels.share(plans.size(), k -> plans.get(k).writeTo(out.slice(k * height, height)));
    }

    /** Solves problems on one matrix, and writes each x to its row. Whatever was not given is null, as are totals that are free. */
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
            take(call, solution, k);
            solution.copyInto(scratch);
            x.write(k, scratch);
        });
    }

    /** Returns the number and the reason of each member that is not optimal, joined by NULs. */
    public String reasons() {
        return reasons.toString();
    }
}
