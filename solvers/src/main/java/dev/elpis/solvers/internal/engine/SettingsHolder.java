package dev.elpis.solvers.internal.engine;

import dev.elpis.solvers.internal.dual.Settings;

/** The superclass of the public options. It lets the engine read their content, which users cannot. */
public abstract class SettingsHolder {
    private final Settings settings;

    protected SettingsHolder(Settings settings) {
        this.settings = settings;
    }

    Settings settings() {
        return settings;
    }
}
