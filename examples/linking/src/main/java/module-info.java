/** Elpis as a library. */
module example {
    requires dev.elpis.io;
}
