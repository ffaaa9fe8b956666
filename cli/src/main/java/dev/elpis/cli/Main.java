package dev.elpis.cli;

import dev.elpis.io.internal.Memory;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point: picks the command, and turns every failure into a message and an exit code. */
@Command(
        name = "elpis",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = InfoCommand.Version.class,
        usageHelpWidth = 100,
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Solves entropy-linear programs: minimises the sum of x ln(x/prior) subject to linear targets.",
        footer = """

        Examples:
          elpis solve examples/die
          elpis transport --cost cost.csv --origins from.csv --destinations to.csv --alpha 0.1
          elpis calibrate --sample sample.csv --targets targets.csv --out weighted.csv

        Exit codes: 0 optimal, 1 stopped short, 2 bad usage or input, 3 infeasible.""")
public final class Main {

    private Main() {}

    public static void main(String[] arguments) {
        System.setProperty("java.awt.headless", "true");
        // No flag takes a date or a connection, and loading their converters takes tens of milliseconds.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("java.util.logging.SimpleFormatter.format", "elpis: warning: %5$s%n");
        WarmUp.start(arguments);
        Terminal terminal = Terminal.ofProcess();
        int code = Job.BAD_INPUT;
        try {
            code = run(terminal, arguments);
        } finally {
            terminal.interrupts().finish(code);
        }
        System.exit(code);
    }

    static int run(Terminal terminal, String... arguments) {
        try {
            int code = commandLine(terminal, arguments).execute(arguments);
            return terminal.out().checkError()
                    ? fail(terminal, new IOException("standard output could not be written"))
                    : code;
        } catch (OutOfMemoryError e) {
            return fail(terminal, e);
        } finally {
            terminal.out().flush();
            terminal.err().flush();
        }
    }

    private static CommandLine commandLine(Terminal terminal, String[] arguments) {
        Map<String, Object> commands = new LinkedHashMap<>();
        commands.put("solve", new SolveCommand(terminal));
        commands.put("transport", new TransportCommand(terminal));
        commands.put("calibrate", new CalibrateCommand(terminal));
        commands.put("barycentre", new BarycentreCommand(terminal));
        commands.put("info", new InfoCommand(terminal));
        // Reading a command's annotations takes tens of milliseconds.
        if (arguments.length > 0 && commands.containsKey(arguments[0])) {
            commands.keySet().retainAll(Set.of(arguments[0]));
        }
        CommandLine line = new CommandLine(new Main());
        commands.forEach(line::addSubcommand);
        return line.setOut(terminal.out())
                .setErr(terminal.err())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((e, command, parsed) -> fail(terminal, e))
                .setParameterExceptionHandler((e, all) -> {
                    terminal.error(e.getMessage());
                    CommandLine.UnmatchedArgumentException.printSuggestions(e, terminal.err());
                    terminal.err()
                            .println("See '"
                                    + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
                    return Job.BAD_INPUT;
                });
    }

    private static int fail(Terminal terminal, Throwable failure) {
        Throwable cause = failure.getCause() instanceof OutOfMemoryError full ? full : failure;
        if (cause instanceof OutOfMemoryError) {
            terminal.error("out of memory: the problem needs more than " + Memory.limit()
                    + "; raise it with, say, ELPIS_JAVA_OPTS=-Xmx16g");
        } else if (cause instanceof IOException
                || cause instanceof IllegalArgumentException
                || cause instanceof IllegalStateException) {
            terminal.error(Refusal.in(cause).to(Phrase.Reader.COMMAND));
        } else {
            terminal.error("internal error, please report it: " + cause + " at "
                    + Arrays.stream(cause.getStackTrace()).findFirst().orElse(null));
        }
        return Job.BAD_INPUT;
    }
}
