/** Problems, options, solutions and the methods that lead from one to the other. */
@SuppressWarnings("module") // The module that the internals go to is compiled after this one.
module dev.elpis.solvers {
    requires transitive dev.elpis.kernel;

    exports dev.elpis.solvers;
    exports dev.elpis.solvers.internal.text to
            dev.elpis.io,
            dev.elpis.cli;
}
