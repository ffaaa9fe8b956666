/** Files to problems and back: Matrix Market, NumPy, CSV, Excel, Parquet and Open Matrix. */
@SuppressWarnings("module") // The module that the internals go to is compiled after this one.
module dev.elpis.io {
    requires transitive dev.elpis.solvers;
    requires ch.randelshofer.fastdoubleparser;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires io.jhdf;
    requires org.dhatim.fastexcel;
    requires com.fasterxml.aalto;
    requires java.xml;

    // jHDF is an automatic module, so it cannot ask for the named modules that it uses.
    requires org.apache.commons.lang3;
    requires org.slf4j;

    exports dev.elpis.io;
    exports dev.elpis.io.internal to
            dev.elpis.cli;
    exports dev.elpis.io.internal.matrix to
            dev.elpis.cli;
    exports dev.elpis.io.internal.survey to
            dev.elpis.cli;
    exports dev.elpis.io.internal.table to
            dev.elpis.cli;
    exports dev.elpis.io.internal.zones to
            dev.elpis.cli;
}
