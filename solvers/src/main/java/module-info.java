/** Problems, options, solutions and the methods that lead from one to the other. */
module dev.elpis.solvers {
    requires transitive dev.elpis.kernel;

    exports dev.elpis.solvers;
}
