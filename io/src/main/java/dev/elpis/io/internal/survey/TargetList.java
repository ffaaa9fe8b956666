package dev.elpis.io.internal.survey;

import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Mark;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Targets by group, in the order of their table. Without groups there is one, whose name is empty. */
final class TargetList {
    final Labels groups = new Labels();
    private final List<List<Control>> controls = new ArrayList<>();

    /** The decimal mark of the table, by which its levels are read too. */
    final Mark decimal;

    TargetList(Mark decimal) {
        this.decimal = decimal;
    }

    void add(String group, Control control) {
        if (groups.add(group)) {
            controls.add(new ArrayList<>());
        }
        controls.get(groups.find(group)).add(control);
    }

    List<Control> of(int group) {
        return controls.get(group);
    }

    Stream<Control> all() {
        return controls.stream().flatMap(List::stream);
    }
}
