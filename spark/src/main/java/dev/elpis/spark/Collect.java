package dev.elpis.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.runtime.AbstractFunction2;
import scala.runtime.BoxedUnit;

/** {@code RDD.collect} without its lambda expressions, whose byte code Spark would read again for every job. */
final class Collect<E> extends AbstractFunction2<TaskContext, Iterator<E>, List<E>> implements Serializable {
    private static final long serialVersionUID = 1;

    private Collect() {}

    /** The elements, in the order in which their partitions ended. */
    static <E> List<E> all(RDD<E> rdd) {
        List<E> all = new ArrayList<>();
        rdd.context()
                .runJob(
                        rdd,
                        new Collect<E>(),
                        (Object partition, List<E> elements) -> {
                            all.addAll(elements);
                            return BoxedUnit.UNIT;
                        },
                        ClassTag.<List<E>>apply(List.class));
        return all;
    }

    @Override
    public List<E> apply(TaskContext task, Iterator<E> partition) {
        List<E> elements = new ArrayList<>();
        while (partition.hasNext()) {
            elements.add(partition.next());
        }
        return elements;
    }
}
