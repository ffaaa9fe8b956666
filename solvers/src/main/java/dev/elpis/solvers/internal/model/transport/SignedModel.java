package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.SignedCells;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.List;
import java.util.function.UnaryOperator;

/** A plan whose seed has negative cells, as {@link SignedCells}. */
final class SignedModel implements Model<TransportAnswer> {
    private final Geometry weights;
    private final Deterrence deterrence;
    private final ZoneNames names;
    private final double alpha;
    private final Model<double[]> columns;
    private final TargetSet givenTargets;

    SignedModel(Deterrence deterrence, double alpha, Margins margins, ZoneNames names, Resources resources) {
        this.deterrence = deterrence;
        this.names = names;
        this.alpha = alpha;
        weights = deterrence.at(alpha, resources).costs();
        SignedCells cells = new SignedCells(names.origins() + names.destinations());
        for (int i = 0; i < names.origins(); i++) {
            for (int k = 0; k < weights.length(i); k++) {
                if (weights.at(i, k) < Double.POSITIVE_INFINITY) {
                    int j = weights.destination(i, k);
                    cells.add(new int[] {i, names.origins() + j}, -weights.at(i, k), deterrence.seedCell(i, j) < 0);
                }
            }
        }
        Checks.that(!cells.isEmpty(), "the cost forbids every pair of the seed");
        MarginRows rows = new MarginRows(weights, margins, Double.NaN, names);
        // A proof must hold before the destinations are rescaled. The general problem's last row is the total.
        givenTargets = rows.targets(margins.joined(margins.givenDemand()), 0, 0)
                .withRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        columns = cells.model(
                rows.targets(margins.joined(margins.demand()), 0, 0), null, row -> names.row(row, List.of()));
    }

    @Override
    public Lowered<TransportAnswer> lower(Monitor monitor) {
        return columns.lower(monitor).andThen(lifted -> lift(lifted, monitor), UnaryOperator.identity());
    }

    private Lifted<TransportAnswer> lift(Lifted<double[]> lifted, Monitor monitor) {
        double[][] cells = new double[names.origins()][];
        double total = 0;
        for (int i = 0, column = 0; i < cells.length; i++) {
            cells[i] = new double[weights.length(i)];
            for (int k = 0; k < cells[i].length; k++) {
                if (weights.at(i, k) < Double.POSITIVE_INFINITY) {
                    cells[i][k] = lifted.answer()[column++];
                }
                total += cells[i][k];
            }
        }
        Evidence evidence = lifted.evidence();
        Claim own = evidence.claim();
        Claim claim = own == null
                ? null
                : new Claim(own.direction(), givenTargets, own.support(), own.names(), own.wording());
        Trips trips = new Trips.Stored(weights.with(cells));
        PlanAudit plan = new PlanAudit(trips, deterrence.costs(), () -> Double.NaN, monitor);
        for (int zone = 0; zone < plan.sums.length; zone++) {
            // A zone that has every cell fixes the total, and then the rows may be centred.
            evidence.point().ax[zone] = plan.sums[zone]
                    - evidence.goal().offsets()[zone] * evidence.goal().total().scale();
        }
        Audit ofCells = evidence.audit();
        String fault = ofCells.fault() != null
                ? ofCells.fault()
                : plan.fault(PlanAudit.formula(deterrence, alpha, evidence.duals()));
        Audit audit =
                new Audit(ofCells.objective(), ofCells.magnitude(), ofCells.doubt(), List.of(), fault, Audit.INTERNAL);
        return new Lifted<>(
                new TransportAnswer(trips, evidence.duals(), total, alpha, plan.meanCost()),
                evidence.with(claim, audit));
    }
}
