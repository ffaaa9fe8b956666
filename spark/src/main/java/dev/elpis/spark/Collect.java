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

/**
 * {@code RDD.collect} for one reply a partition, without the lambda expressions whose byte code Spark would read again
 * for every job.
 */
final class Collect extends AbstractFunction2<TaskContext, Iterator<byte[]>, byte[]> implements Serializable {
    private static final long serialVersionUID = 1;

    private Collect() {}

    /** Returns the replies in the order in which their partitions ended. */
    static List<byte[]> all(RDD<byte[]> rdd) {
        List<byte[]> all = new ArrayList<>();
        rdd.context()
                .runJob(
                        rdd,
                        new Collect(),
                        (Object partition, byte[] reply) -> {
                            all.add(reply);
                            return BoxedUnit.UNIT;
                        },
                        ClassTag.<byte[]>apply(byte[].class));
        return all;
    }

    @Override
    public byte[] apply(TaskContext task, Iterator<byte[]> partition) {
        return partition.next();
    }
}
