/* Starts a JVM, and has Elpis solve a general problem and a plan in this program's own memory.
 * usage: solve CLASS_PATH, which names the jars of elpis-kernel, elpis-solvers and HPPC. */
#include <jni.h>
#include <stdio.h>
#include <stdlib.h>

#define KERNEL "dev/elpis/kernel/"
#define SOLVERS "dev/elpis/solvers/"
#define TABLE "L" KERNEL "DenseArray;"
#define OPTIONS "L" SOLVERS "Options;"

static JNIEnv *env;

/* The helpers do nothing while an exception is pending, so a chain of calls needs one check, at its end. */
static int pending(void) { return (*env)->ExceptionCheck(env); }

static jobject call(jobject object, const char *name, const char *signature, ...) {
    if (pending()) return NULL;
    jmethodID method = (*env)->GetMethodID(env, (*env)->GetObjectClass(env, object), name, signature);
    if (!method) return NULL;
    va_list arguments;
    va_start(arguments, signature);
    jobject result = (*env)->CallObjectMethodV(env, object, method, arguments);
    va_end(arguments);
    return pending() ? NULL : result;
}

static jobject call_static(const char *type, const char *name, const char *signature, ...) {
    jclass found = pending() ? NULL : (*env)->FindClass(env, type);
    jmethodID method = found ? (*env)->GetStaticMethodID(env, found, name, signature) : NULL;
    if (!method) return NULL;
    va_list arguments;
    va_start(arguments, signature);
    jobject result = (*env)->CallStaticObjectMethodV(env, found, method, arguments);
    va_end(arguments);
    return pending() ? NULL : result;
}

/* Copies a short vector. */
static jobject vector(const double *values, int count) {
    jdoubleArray array = pending() ? NULL : (*env)->NewDoubleArray(env, count);
    if (array) (*env)->SetDoubleArrayRegion(env, array, 0, count, values);
    return array;
}

/* Wraps a table without a copy. A buffer is big-endian until it is given the machine's byte order. */
static jobject table(double *cells, int rows, int columns) {
    jobject order = call_static("java/nio/ByteOrder", "nativeOrder", "()Ljava/nio/ByteOrder;");
    jobject buffer = pending() ? NULL : (*env)->NewDirectByteBuffer(env, cells, (jlong) sizeof(double) * rows * columns);
    buffer = call(buffer, "order", "(Ljava/nio/ByteOrder;)Ljava/nio/ByteBuffer;", order);
    jobject buffers = pending() ? NULL : (*env)->NewObjectArray(env, 1, (*env)->GetObjectClass(env, buffer), buffer);
    return call_static(KERNEL "DenseArray", "ofDoubles", "(II[Ljava/nio/ByteBuffer;)" TABLE, rows, columns, buffers);
}

static jobject writing_to(jobject output) {
    jobject options = call_static(SOLVERS "Options", "builder", "()L" SOLVERS "Options$Builder;");
    call(options, "output", "(" TABLE ")L" SOLVERS "Options$Builder;", output);
    return call(options, "build", "()" OPTIONS);
}

/* Ends a call's frame of references. Returns 0 if the result is optimal; otherwise it prints why not. */
static int finish(jobject result) {
    call(result, "requireOptimal", "()L" SOLVERS "Result;");
    jthrowable thrown = (*env)->ExceptionOccurred(env);
    (*env)->ExceptionClear(env);
    jstring words = thrown ? call(thrown, "toString", "()Ljava/lang/String;") : NULL;
    const char *text = words ? (*env)->GetStringUTFChars(env, words, NULL) : NULL;
    if (text) {
        fprintf(stderr, "%s\n", text);
        (*env)->ReleaseStringUTFChars(env, words, text);
    }
    (*env)->ExceptionClear(env);
    (*env)->PopLocalFrame(env, NULL);
    return thrown != NULL;
}

/* Finds the x of greatest entropy with Ax = b and a total of 1. */
static int solve(double *a, int rows, int columns, const double *b, double *x) {
    if ((*env)->PushLocalFrame(env, 64)) return 1;
    jobject matrix = call_static(KERNEL "Matrix", "wrap", "(" TABLE ")L" KERNEL "Matrix;", table(a, rows, columns));
    jobject builder = call_static(SOLVERS "Problem", "builder", "(L" KERNEL "LinearOperator;)L" SOLVERS "Problem$Builder;", matrix);
    call(builder, "equalTo", "([D)L" SOLVERS "Problem$Builder;", vector(b, rows));
    jobject problem = call(builder, "build", "()L" SOLVERS "Problem;");
    return finish(call_static(SOLVERS "Elpis", "solve", "(L" SOLVERS "Problem;" OPTIONS ")L" SOLVERS "Solution;", problem,
                              writing_to(table(x, 1, columns))));
}

static int transport(double *cost, const double *from, int origins, const double *to, int destinations, double alpha, double *plan) {
    if ((*env)->PushLocalFrame(env, 64)) return 1;
    jobject builder = call_static(SOLVERS "Transport", "fromCosts", "(" TABLE ")L" SOLVERS "Transport$Builder;", table(cost, origins, destinations));
    call(builder, "origins", "([D)L" SOLVERS "Transport$Builder;", vector(from, origins));
    call(builder, "destinations", "([D)L" SOLVERS "Transport$Builder;", vector(to, destinations));
    call(builder, "alpha", "(D)L" SOLVERS "Transport$Builder;", alpha);
    jobject problem = call(builder, "build", "()L" SOLVERS "Transport;");
    return finish(call_static(SOLVERS "Elpis", "solve", "(L" SOLVERS "Transport;" OPTIONS ")L" SOLVERS "TransportPlan;", problem,
                              writing_to(table(plan, origins, destinations))));
}

int main(int count, char **arguments) {
    char class_path[8192];
    if (count != 2 || snprintf(class_path, sizeof class_path, "-Djava.class.path=%s", arguments[1]) >= (int) sizeof class_path) {
        fprintf(stderr, "usage: solve CLASS_PATH\n");
        return 2;
    }
    /* With -Xrs the JVM leaves Ctrl-C to this program. */
    JavaVMOption flags[] = {{class_path, NULL}, {"--add-modules=jdk.incubator.vector", NULL}, {"-Xrs", NULL}};
    JavaVMInitArgs start = {JNI_VERSION_10, 3, flags, JNI_FALSE};
    JavaVM *jvm;
    if (JNI_CreateJavaVM(&jvm, (void **) &env, &start) != JNI_OK) {
        fprintf(stderr, "the JVM did not start\n");
        return 1;
    }

    double faces[] = {1, 2, 3, 4, 5, 6}, mean[] = {4.5}, x[6];
    if (solve(faces, 1, 6, mean, x)) return 1;
    printf("a die that averages 4.5 shows a six with the odds %.4f\n", x[5]);

    double cost[] = {1, 2, 2, 1}, trips[] = {5, 5}, plan[4];
    if (transport(cost, trips, 2, trips, 2, 1.3862943611198906, plan)) return 1;
    printf("the plan is %.3f %.3f %.3f %.3f\n", plan[0], plan[1], plan[2], plan[3]);

    /* A problem without an answer and one that is refused both leave the JVM fit for the next call. */
    double too_high[] = {7}, too_many[] = {5, 6};
    int failures = solve(faces, 1, 6, too_high, x) + transport(cost, trips, 2, too_many, 2, 1, plan);
    printf("%d calls failed, as they should\n", failures);
    return (*jvm)->DestroyJavaVM(jvm) == JNI_OK && failures == 2 ? 0 : 1;
}
