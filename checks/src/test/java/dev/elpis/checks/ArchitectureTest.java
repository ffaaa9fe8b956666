package dev.elpis.checks;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the code to the table in docs/architecture.md. */
class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.elpis");

    /** The name of a class within Elpis and without "internal", such as "solvers.verify.Prover". */
    private static String place(JavaClass type) {
        return type.getBaseComponentType().getName().replace("dev.elpis.", "").replace("internal.", "");
    }

    @ParameterizedTest
    @CsvSource({
        "kernel.util., kernel.simd.",
        "kernel.spi., kernel.util. kernel.simd.",
        "kernel.block., kernel.spi. kernel.simd. kernel.layout.",
        "kernel.geometry., kernel.spi. kernel.simd. kernel.block.",
        "kernel.transport., kernel.spi. kernel.simd. kernel.layout. kernel.geometry.OriginSweep",
        "solvers.text., ''",
        "solvers.targets., kernel.spi.",
        "solvers.dual., kernel.spi. solvers.text. solvers.targets.",
        "solvers.derivative., kernel.spi. solvers.dual.",
        "solvers.model., kernel.spi. solvers.text. solvers.targets. solvers.dual. solvers.derivative.",
        "solvers.presolve., kernel.spi. solvers.targets. solvers.dual.",
        "solvers.verify., kernel.spi. solvers.text.Clash solvers.targets. solvers.dual.",
        "solvers.method., kernel.spi. solvers.targets. solvers.dual. solvers.verify.",
        "solvers., kernel.spi.",
        "io., solvers.text. kernel.factory.",
        "cli., solvers.text. io. kernel.factory.",
        "spark., kernel.spi. solvers.engine. solvers.model. solvers.dual. solvers.targets."
    })
    void eachPartUsesOnlyTheInternalsThatItMay(String part, String allowed) {
        // Whoever may use the kernel's seam may use its helpers too, and from another module its factory.
        String withSeam = part.startsWith("kernel") ? " kernel.util." : " kernel.util. kernel.factory.";
        List<String> prefixes = Arrays.asList((part + " " + allowed + (allowed.contains("kernel.spi.") ? withSeam : ""))
                .strip()
                .split(" "));
        List<JavaClass> members =
                ALL.stream().filter(type -> place(type).startsWith(part)).toList();
        assertThat(members).isNotEmpty();
        assertThat(members.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> use.getTargetClass().getName().matches(".*dev\\.elpis\\..*internal\\..*"))
                        .filter(use -> prefixes.stream().noneMatch(place(use.getTargetClass())::startsWith))
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    @Test
    void onlyVerificationGrantsOptimalOrInfeasible() {
        for (String status : List.of("OPTIMAL", "INFEASIBLE")) {
            noClasses()
                    .that()
                    .resideInAnyPackage("dev.elpis.solvers.internal..", "dev.elpis.spark..")
                    .and()
                    .resideOutsideOfPackage("..verify")
                    .should()
                    .accessField(Status.class, status)
                    .check(ALL);
        }
    }

    @Test
    void noOracleAsksWhichKindOfCostItHas() {
        noClasses()
                .that()
                .resideInAPackage("..kernel.internal.transport")
                .should()
                .callMethodWhere(describe(
                        "asks a geometry for its kind", call -> call.getName().matches("isComputed|dense")))
                .check(ALL);
    }

    @Test
    void noMethodKnowsHowAHessianIsStored() {
        noClasses()
                .that()
                .resideInAPackage("dev.elpis.solvers..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Triangle.class)
                .check(ALL);
    }

    @Test
    void nothingForcesACollectionOrUsesTheCommonPool() {
        noClasses()
                .should()
                .callMethodWhere(
                        describe(
                                "forces a collection or takes the common pool",
                                call -> call.getName()
                                        .matches(
                                                "gc|commonPool|parallel|parallelStream|parallelSort|parallelPrefix|parallelSetAll")))
                .check(ALL);
    }

    @Test
    void noStaticFieldCanBeSet() {
        fields().that().areStatic().should().beFinal().check(ALL);
    }

    /** A sealed interface of the API names its implementation, so those two count as one file. */
    @Test
    void filesFormNoCycle() {
        slices().assignedFrom(by(type -> type.getName().replaceAll("\\$.*", "")))
                .should()
                .beFreeOfCycles()
                .ignoreDependency(
                        alwaysTrue(),
                        describe(
                                "a sealed interface of the API",
                                type -> type.isInterface()
                                        && !type.getName().contains("internal")
                                        && type.reflect().isSealed()))
                .check(ALL);
    }

    @Test
    void onlyTheBatchKnowsOfLockstep() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(BatchRun|Lockstep)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.Lockstep(\\$.*)?")
                .check(ALL);
    }

    @Test
    void nothingAsksHowFullTheHeapIs() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.elpis.bench..")
                .should()
                .callMethodWhere(
                        describe("counts garbage", call -> call.getName().matches("freeMemory|totalMemory")))
                .check(ALL);
    }

    @Test
    void internalPackagesFormNoCycle() {
        slices().assignedFrom(by(
                        type -> type.getName().matches(".*(kernel|solvers)\\.internal.*") ? type.getPackageName() : ""))
                .should()
                .beFreeOfCycles()
                .check(ALL);
    }

    private static SliceAssignment by(Function<JavaClass, String> name) {
        return new SliceAssignment() {
            @Override
            public SliceIdentifier getIdentifierOf(JavaClass type) {
                String slice = type.getName().startsWith("dev.elpis") ? name.apply(type) : "";
                return slice.isEmpty() ? SliceIdentifier.ignore() : SliceIdentifier.of(slice);
            }

            @Override
            public String getDescription() {
                return "parts of Elpis";
            }
        };
    }
}
