package dev.elpis.cli;

import dev.elpis.kernel.Backend;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code elpis info}. */
@Command(
        name = "info",
        description = "Shows the backend in use and why, the vector width and the threads.",
        footer = "%nExample:%n  elpis info")
final class InfoCommand implements Callable<Integer> {
    private final Terminal terminal;

    InfoCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        List.of(
                        Report.line("backend", Backend.current().toString()),
                        Report.line("reason", Backend.reason()),
                        Report.line("width", Backend.vectorBits() + " bits"),
                        Report.line(
                                "threads", String.valueOf(Runtime.getRuntime().availableProcessors())),
                        Report.line("heap", (Runtime.getRuntime().maxMemory() >> 20) + " MiB"),
                        Report.line("java", Runtime.version() + ", " + System.getProperty("java.vm.name")),
                        Report.line("version", Version.number()))
                .forEach(terminal.out()::println);
        return 0;
    }

    static final class Version implements CommandLine.IVersionProvider {
        static String number() {
            return Objects.requireNonNullElse(InfoCommand.class.getPackage().getImplementationVersion(), "unpackaged");
        }

        @Override
        public String[] getVersion() {
            return new String[] {"elpis " + number()};
        }
    }
}
