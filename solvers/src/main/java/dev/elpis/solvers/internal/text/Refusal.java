package dev.elpis.solvers.internal.text;

import java.io.IOException;

/**
 * Input that is refused, with its cause and its remedy as data. Only the command and Python have the arguments that a
 * remedy names.
 */
public final class Refusal extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public final transient Phrase cause;
    public final transient Phrase remedy;

    public Refusal(Phrase cause, Phrase remedy) {
        super(cause.to(Phrase.Reader.JAVA));
        this.cause = cause;
        this.remedy = remedy;
    }

    /** The arguments are those of {@link Phrase#of}. */
    public static Refusal of(String template, Object... values) {
        return new Refusal(Phrase.of(template, values), Phrase.NONE);
    }

    /** Returns the refusal that an exception is or has as its cause, or else one with its message. */
    public static Refusal in(Throwable thrown) {
        return thrown instanceof Refusal own
                ? own
                : thrown instanceof IOException && thrown.getCause() instanceof Refusal inner
                        ? inner
                        : of("%s", String.valueOf(thrown.getMessage()));
    }

    /** The remedy follows the cause directly, so it brings its own punctuation. */
    public Refusal with(String advice) {
        return new Refusal(cause, Phrase.of(advice));
    }

    /** Returns this refusal with the file, the line or the argument in front. */
    public Refusal at(Object place) {
        return new Refusal(Phrase.of("%s: %s", place, cause), remedy);
    }

    public String to(Phrase.Reader reader) {
        return cause.to(reader) + remedy.to(reader);
    }
}
