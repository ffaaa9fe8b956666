import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Runs the command of any release many times in one JVM, since starting one takes far longer than a small solve. Each
 * line of standard input has a file for the exit code and then the arguments, with tabs between them.
 */
public final class ManyCommands {
    private ManyCommands() {}

    public static void main(String[] unused) throws Exception {
        Class<?> terminal = Class.forName("dev.elpis.cli.Terminal");
        Method open = terminal.getDeclaredMethod("ofProcess");
        Method run = Class.forName("dev.elpis.cli.Main").getDeclaredMethod("run", terminal, String[].class);
        open.setAccessible(true);
        run.setAccessible(true);
        Object streams = open.invoke(null);
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            String[] words = line.split("\t");
            Object code = run.invoke(null, streams, Arrays.copyOfRange(words, 1, words.length));
            Files.writeString(Path.of(words[0]), code.toString());
        }
        // The command's shutdown hook would wait for an exit code.
        Runtime.getRuntime().halt(0);
    }
}
