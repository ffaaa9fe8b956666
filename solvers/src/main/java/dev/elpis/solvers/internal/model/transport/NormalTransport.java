package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a transport problem what cannot change its plan, and puts it back into the result: the constants of
 * origins and destinations in the costs and in a seed, the costs of zones without trips, the way between two clouds,
 * the unit of a mean cost, and limits that the mass fills. Most problems need none of this, and are solved as they were
 * stated.
 */
public final class NormalTransport {
    private final Resources resources;
    private final TransportProblem stated;
    private final TransportProblem normal;
    private final @Nullable ReducedCosts reduced;

    private final @Nullable ZoneConstants ofCosts;
    private final @Nullable ReducedSeed seed;

    private NormalTransport(
            Resources resources,
            TransportProblem stated,
            Margins margins,
            @Nullable ReducedCosts reduced,
            @Nullable ReducedSeed seed) {
        this.resources = resources;
        this.stated = stated;
        this.reduced = reduced;
        this.seed = seed;
        ofCosts = reduced == null ? null : ZoneConstants.of(reduced.offsets(), margins);
        int unit = reduced == null ? 0 : reduced.unit();
        Deterrence own = stated.deterrence();
        if (reduced != null || seed != null) {
            Geometry costs = reduced == null ? own.costs() : reduced.costs();
            own = new Deterrence(costs, seed == null ? own.seed() : seed.cells(), own.power(), own.beta());
        }
        double mean = Math.scalb(stated.meanCost() - (ofCosts == null ? 0 : ofCosts.mean()), -unit);
        double offset = ofCosts == null || Double.isNaN(mean) ? 0 : Math.scalb(ofCosts.size(), -unit);
        normal = own == stated.deterrence() && margins == stated.margins()
                ? stated
                : new TransportProblem(own, margins, stated.alpha(), mean, stated.names(), offset);
    }

    public static NormalTransport of(TransportProblem problem, Monitor monitor) {
        Settings settings = monitor.settings();
        Resources resources = monitor.resources();
        // The paper's methods keep their constants, which their bounds refer to.
        boolean auto = settings.method == Method.AUTO || settings.method == Method.BALANCING;
        Margins margins =
                auto && Double.isNaN(problem.meanCost()) ? problem.margins().tightened() : problem.margins();
        Geometry cells = problem.deterrence().seed();
        Geometry costs = admitsOffsets(problem) ? problem.deterrence().costs() : null;
        boolean keepsSeed = !auto || margins.isEmpty() || problem.deterrence().isSigned();
        return new NormalTransport(
                resources,
                problem,
                margins,
                costs == null ? null : reduce(costs, margins, problem.alpha(), auto, resources),
                keepsSeed || cells == null ? null : ReducedSeed.of(cells, margins, resources));
    }

    private static boolean admitsOffsets(TransportProblem problem) {
        Deterrence own = problem.deterrence();
        return own.costs() != null
                && !own.power()
                && own.beta() == 0
                && own.gibbs() == null
                && !own.isSigned()
                && !problem.margins().isEmpty()
                && (Double.isNaN(problem.meanCost()) || problem.margins().fixTotal());
    }

    /**
     * Returns the reduced costs, or null if the stated ones will do. Without {@code auto}, only an overflow is mended.
     */
    static @Nullable ReducedCosts reduce(
            Geometry costs, Margins margins, double alpha, boolean auto, Resources resources) {
        double largest = Math.abs(alpha) * CostScale.magnitude(costs);
        if (largest <= CostScale.HARMLESS) {
            return null;
        }
        // Costs that come from points are rounded, so taking their constants out would only hide that.
        if (costs.isComputed() || (costs.clouds().isPresent() && largest <= CostSources.MAX_LOGIT)) {
            return costs.clouds()
                    .filter(clouds -> auto)
                    .map(clouds -> CloudOffsets.of(clouds, margins))
                    .orElse(null);
        }
        boolean overflows = largest > CostSources.MAX_LOGIT;
        boolean extreme =
                auto && Double.isNaN(alpha) && Units.exponent(costs.typicalRange()) != 0 && costs.typicalRange() > 0;
        double ordinary = CostScale.ordinary(costs, alpha);
        boolean suspect = auto && CostScale.magnitude(costs) > ordinary;
        if (!overflows && !extreme && !suspect) {
            return null;
        }
        ZoneOffsets offsets = new ZoneOffsets(costs, margins, alpha, resources.overdue());
        boolean pays = suspect
                && ((CostScale.mayHoldConstants(costs, margins, alpha, ordinary) && offsets.find())
                        || offsets.emptyZonesStandOut());
        pays = pays && !resources.overdue().getAsBoolean() && claimCopy(costs, resources.memory());
        return pays || overflows || extreme ? offsets.store(Double.isNaN(alpha) ? offsets.unit() : 0) : null;
    }

    private static boolean claimCopy(Geometry costs, Budget memory) {
        return memory.claim("a copy of the costs without their constants", (double) Double.BYTES * costs.cells());
    }

    /** Returns the problem in its normal form. */
    public TransportProblem problem() {
        return normal;
    }

    /**
     * Returns the model of the normal form at an α, which is NaN if the mean cost is one of its rows or if there are no
     * costs.
     */
    public Model<TransportAnswer> at(double alpha) {
        return normal.deterrence().isSigned()
                ? new SignedModel(normal.deterrence(), alpha, normal.margins(), normal.names(), resources)
                : new TransportModel(normal, alpha, resources);
    }

    /** Returns the plan without trips, for a solve that was broken off before it had weighed the pairs. */
    public Lifted<TransportAnswer> unstarted(Monitor monitor) {
        Deterrence own = stated.deterrence();
        MarginRows rows = new MarginRows(own.pattern(), stated.margins(), stated.meanCost(), stated.names());
        return PlanLift.empty(new Deterrence.Folded(own.pattern(), 0, own, stated.alpha()), rows, null, monitor);
    }

    /** Returns the model whose answer is that of the stated problem. The problem must need no search for α. */
    public Model<TransportAnswer> model() {
        Model<TransportAnswer> inner = at(normal.alpha());
        return inner.with(monitor -> lower(inner, monitor), this::lift);
    }

    private Lowered<TransportAnswer> lower(Model<TransportAnswer> inner, Monitor monitor) {
        AtomicReference<Lifted<TransportAnswer>> last = new AtomicReference<>();
        Lowered<TransportAnswer> lowered = inner.lower(monitor)
                .andThen(
                        lifted -> {
                            last.set(lifted);
                            return lift(lifted);
                        },
                        this::restate);
        return lowered.orElse(attempt ->
                lowered.restatement().after(attempt).or(() -> anchored(Objects.requireNonNull(last.get()), monitor)));
    }

    /**
     * Where the plan must use pairs of huge cost, the multipliers are as huge. Taken out of the costs, they give the
     * logits their digits back.
     */
    private Optional<Lowered<TransportAnswer>> anchored(Lifted<TransportAnswer> last, Monitor monitor) {
        Geometry costs = stated.deterrence().costs();
        Margins margins = normal.margins();
        double[] potentials = last.answer().potentials();
        if (costs == null
                || !admitsOffsets(stated)
                || costs.isComputed()
                || costs.clouds().isPresent()
                || !(Math.abs(stated.alpha()) > 0)
                || margins.isPartial()
                || !Allowances.isCoarse(last.evidence().audit().doubt(), monitor.settings().tolerance)
                || !claimCopy(costs, monitor.resources().memory())) {
            return Optional.empty();
        }
        ZoneOffsets offsets = new ZoneOffsets(costs, margins, stated.alpha(), resources.overdue());
        for (int zone = 0; zone < potentials.length; zone++) {
            if (margins.fixes(zone) && margins.trips(zone) != 0) {
                offsets.add(zone, reduced == null ? 0 : reduced.offsets()[zone]);
                offsets.add(zone, reduced == null ? 0 : reduced.remainders()[zone]);
                offsets.add(zone, potentials[zone] / stated.alpha());
            }
        }
        Lowered<TransportAnswer> again = new NormalTransport(resources, stated, margins, offsets.store(0), seed)
                .model()
                .lower(monitor);
        return Optional.of(again.startingAt(again.origin().get()));
    }

    /** Restates a warm start, which has duals or potentials, for the normal form. */
    public double[] start(double[] given) {
        int zones = stated.names().origins() + stated.names().destinations();
        boolean tightened = normal.margins() != stated.margins();
        double[] start = Arrays.copyOf(given, tightened && given.length == zones + 1 ? zones : given.length);
        if (seed != null && given.length >= zones) {
            seed.constants().addTo(start, -1);
        }
        if (reduced == null || ofCosts == null || given.length < zones) {
            return start;
        }
        boolean withAlpha = Double.isNaN(stated.alpha())
                && given.length > zones + (stated.margins().isPartial() ? 1 : 0);
        double alpha = withAlpha ? -given[given.length - 1] : stated.alpha();
        if (Double.isNaN(alpha)) {
            // Without α, the constants cannot be taken out of potentials.
            return new double[given.length];
        }
        ofCosts.addTo(start, -alpha);
        if (withAlpha) {
            start[start.length - 1] = Math.scalb(start[start.length - 1], reduced.unit());
        }
        return start;
    }

    /** Restates an answer of the normal form for the stated problem. */
    public Lifted<TransportAnswer> lift(Lifted<TransportAnswer> lifted) {
        Lifted<TransportAnswer> found = seed == null ? lifted : restore(lifted, seed.constants(), 1, true);
        found = reduced == null || ofCosts == null ? found : withCosts(found, reduced, ofCosts);
        return normal.margins() == stated.margins() ? found : asLimits(found);
    }

    /** The same for a snapshot. Zones without trips keep their multipliers, since lowering those takes a pass. */
    public Snapshot restate(Snapshot own) {
        double[] duals = own.duals().clone();
        double scale = normal.margins().scale();
        double offset = 0;
        if (seed != null) {
            seed.constants().addTo(duals, 1);
            offset += seed.constants().mean() * scale;
        }
        if (reduced != null && ofCosts != null && Double.isNaN(stated.meanCost())) {
            ofCosts.addTo(duals, stated.alpha());
            offset += stated.alpha() * ofCosts.mean() * scale;
        } else if (reduced != null && ofCosts != null) {
            duals[duals.length - 1] = Math.scalb(duals[duals.length - 1], -reduced.unit());
            ofCosts.addTo(duals, -duals[duals.length - 1]);
        }
        if (normal.margins() == stated.margins()) {
            return own.with(duals).plus(offset);
        }
        // An origin's potential has the multiplier of the total too.
        Arrays.setAll(duals, zone -> duals[zone] + (zone < stated.names().origins() ? Vectors.log(scale) : 0));
        return own.with(dualsOfLimits(duals)).plus(offset);
    }

    /** Puts a multiple of some constants back into the multipliers, and perhaps into the objective. */
    private Lifted<TransportAnswer> restore(
            Lifted<TransportAnswer> lifted, ZoneConstants constants, double factor, boolean inObjective) {
        TransportAnswer answer = lifted.answer();
        Evidence own = lifted.evidence();
        Margins margins = normal.margins();
        double[] potentials = answer.potentials().clone();
        double[] duals = own.duals().clone();
        constants.addTo(potentials, factor);
        constants.addTo(duals, factor);
        // The empty zones must now lie low enough for their stated costs, and for any seed.
        double[] before = potentials.clone();
        Geometry costs = stated.deterrence().costs();
        boolean ofSeed = costs == null || constants != ofCosts;
        Geometry table = ofSeed ? stated.deterrence().pattern() : Objects.requireNonNull(costs);
        new Pairs(table, margins.supply(), margins.demand()).sinkEmptyZones(potentials, ofSeed ? 0 : -factor);
        for (int zone = 0; zone < before.length; zone++) {
            duals[zone] += margins.trips(zone) == 0 ? potentials[zone] - before[zone] : 0;
        }
        double offset = inObjective ? factor * constants.mean() * margins.scale() : 0;
        return new Lifted<>(
                new TransportAnswer(answer.trips(), potentials, answer.total(), answer.alpha(), answer.meanCost()),
                new Evidence(own.goal(), own.point(), duals, own.offset() + offset, own.claim(), own.audit()));
    }

    private Lifted<TransportAnswer> withCosts(
            Lifted<TransportAnswer> lifted, ReducedCosts by, ZoneConstants constants) {
        boolean costRow = !Double.isNaN(stated.meanCost());
        double alpha = Math.scalb(lifted.answer().alpha(), -by.unit());
        Lifted<TransportAnswer> restored = restore(lifted, constants, alpha, !costRow);
        TransportAnswer answer = restored.answer();
        Evidence own = restored.evidence();

        Margins margins = normal.margins();
        double meanCost = Math.scalb(answer.meanCost(), by.unit())
                + constants.mean() * (margins.fixTotal() ? 1 : margins.scale() / answer.total());
        Claim claim = own.claim() == null ? null : claim(own.claim(), by, constants);
        return new Lifted<>(
                new TransportAnswer(answer.trips(), answer.potentials(), answer.total(), alpha, meanCost),
                (costRow ? inStatedUnit(own, by.unit()) : own)
                        .with(claim, own.audit().doubting(Math.abs(alpha) * by.error())));
    }

    /** Restates the evidence with the row of costs in the user's unit. */
    private Evidence inStatedUnit(Evidence evidence, int unit) {
        int rows = evidence.goal().rows();
        return new Units(Indices.of(rows, row -> row == rows - 1 ? unit : 0), 0, 0).undo(evidence);
    }

    /**
     * A proof that uses the costs must hold for the stated ones. Any other holds as it is, since no allowed pair was
     * taken away.
     */
    private Claim claim(Claim own, ReducedCosts by, ZoneConstants constants) {
        double[] y = own.direction().clone();
        if (Double.isNaN(stated.meanCost()) || y[y.length - 1] == 0) {
            return own;
        }
        y[y.length - 1] = Math.scalb(y[y.length - 1], -by.unit());
        constants.addTo(y, -y[y.length - 1]);
        return new MarginRows(stated.deterrence().allowedCosts(), stated.margins(), stated.meanCost(), stated.names())
                .claimFrom(Arrays.copyOfRange(y, stated.names().origins(), y.length));
    }

    /**
     * Restates the result under exact margins for upper limits. Their multipliers may not be positive, so the largest
     * go to the row of the mass.
     */
    private Lifted<TransportAnswer> asLimits(Lifted<TransportAnswer> lifted) {
        TransportAnswer answer = lifted.answer();
        Evidence own = lifted.evidence();
        int origins = stated.names().origins();
        double[] potentials = answer.potentials().clone();
        double[] duals = dualsOfLimits(potentials);
        Claim claim = own.claim();
        if (claim != null) {
            double[] y = Arrays.copyOf(claim.direction(), duals.length);
            y[potentials.length] = lowerToZero(y, 0, origins) + lowerToZero(y, origins, potentials.length);
            Geometry weights = stated.deterrence()
                    .at(stated.alpha(), Resources.of(Workers.SINGLE))
                    .costs();
            claim = new MarginRows(weights, stated.margins(), Double.NaN, stated.names())
                    .claimFrom(Arrays.copyOfRange(y, origins, y.length));
        }
        return new Lifted<>(
                new TransportAnswer(answer.trips(), potentials, answer.total(), answer.alpha(), answer.meanCost()),
                new Evidence(own.goal(), own.point(), duals, own.offset(), claim, own.audit()));
    }

    /**
     * Moves the destinations' largest potential to the origins, and returns the duals of the limits and of the mass.
     */
    private double[] dualsOfLimits(double[] potentials) {
        int origins = stated.names().origins();
        double top = lowerToZero(potentials, origins, potentials.length);
        IntStream.range(0, origins).forEach(i -> potentials[i] += top);
        double[] duals = Arrays.copyOf(potentials, potentials.length + 1);
        duals[potentials.length] = lowerToZero(duals, 0, origins);
        return duals;
    }

    /** Subtracts the largest of some values from them all, and returns it. */
    private static double lowerToZero(double[] values, int from, int to) {
        double top = Arrays.stream(values, from, to).max().orElseThrow();
        IntStream.range(from, to).forEach(k -> values[k] -= top);
        return top;
    }
}
