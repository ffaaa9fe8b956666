/** The elpis command. It has no API but its flags. */
module dev.elpis.cli {
    requires dev.elpis.io;
    requires com.fasterxml.jackson.core;
    requires info.picocli;
    requires java.desktop;
    requires jdk.unsupported;
    requires org.knowm.xchart;

    opens dev.elpis.cli to
            info.picocli;
}
