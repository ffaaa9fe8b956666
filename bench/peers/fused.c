/*
 * The C peer: one gradient in a fused, blocked, threaded loop, and the machine's read bandwidth.
 *
 *   cc -O3 -march=native -ffast-math -fopenmp fused.c -lm
 *   fused gradient FOLDER SECONDS    prints ln Z, a checksum of Ax, and one time in ms a repetition
 *   fused bandwidth SECONDS          prints one rate in GB/s a repetition
 *
 * It reads compressed columns, skips the values if all are 1 and the indices if the matrix is full.
 * With -ffast-math, glibc supplies a vector exp.
 */
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { BLOCK = 512, HUGE_PAGE = 1 << 21 };

static long m, n, entries;
static int32_t *starts, *rows;
static double *values, *log_prior, *lambda, *ax, **sums;
static int ones, dense;

/* Huge pages, as NumPy and the launcher's JVM ask for. */
static void *allocate(size_t bytes) {
    size_t whole = (bytes / HUGE_PAGE + 1) * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, whole);
#ifdef MADV_HUGEPAGE
    madvise(memory, whole, MADV_HUGEPAGE);
#endif
    return memset(memory, 0, whole);
}

static void *load(const char *folder, const char *name, size_t item, long *count) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.bin", folder, name);
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(2);
    }
    fseek(file, 0, SEEK_END);
    *count = ftell(file) / item;
    rewind(file);
    void *data = allocate(*count * item);
    if (fread(data, item, *count, file) != (size_t)*count) exit(2);
    fclose(file);
    return data;
}

/* A full matrix is stored by blocks, each row by row, so that its loops run along the columns. */
static void tile(void) {
    double *tiles = allocate(entries * sizeof *tiles);
    for (long j = 0; j < n; j++) {
        long from = j / BLOCK * BLOCK, count = n - from < BLOCK ? n - from : BLOCK;
        for (long i = 0; i < m; i++) tiles[from * m + i * count + j - from] = values[j * m + i];
    }
    values = tiles;
}

/* Four rows at a time, a quarter of the tile apart, so that each is a long stream. */
static inline void gather_dense(long from, int count, double *restrict z) {
    const double *a = values + from * m;
    long q = m / 4, s = q * count;
    memcpy(z, log_prior + from, count * sizeof *z);
    for (long i = 0; i < q; i++)
        for (long j = 0, k = i * count; j < count; j++, k++)
            z[j] += a[k] * lambda[i] + a[s + k] * lambda[q + i] + a[2 * s + k] * lambda[2 * q + i] +
                    a[3 * s + k] * lambda[3 * q + i];
    for (long i = 4 * q; i < m; i++)
        for (int j = 0; j < count; j++) z[j] += a[i * count + j] * lambda[i];
}

static inline void scatter_dense(long from, int count, const double *restrict e, double *restrict out) {
    const double *a = values + from * m;
    long q = m / 4, s = q * count;
    for (long i = 0; i < q; i++) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        for (long j = 0, k = i * count; j < count; j++, k++) {
            s0 += a[k] * e[j], s1 += a[s + k] * e[j];
            s2 += a[2 * s + k] * e[j], s3 += a[3 * s + k] * e[j];
        }
        out[i] += s0, out[q + i] += s1, out[2 * q + i] += s2, out[3 * q + i] += s3;
    }
    for (long i = 4 * q; i < m; i++)
        for (int j = 0; j < count; j++) out[i] += a[i * count + j] * e[j];
}

static inline void gather(long from, int count, double *restrict z) {
    for (int j = 0; j < count; j++) {
        double sum = log_prior[from + j];
        int first = starts[from + j], end = starts[from + j + 1];
        if (ones)
            for (int k = first; k < end; k++) sum += lambda[rows[k]];
        else
            for (int k = first; k < end; k++) sum += values[k] * lambda[rows[k]];
        z[j] = sum;
    }
}

static inline void scatter(long from, int count, const double *restrict e, double *restrict out) {
    for (int j = 0; j < count; j++) {
        int first = starts[from + j], end = starts[from + j + 1];
        if (ones)
            for (int k = first; k < end; k++) out[rows[k]] += e[j];
        else
            for (int k = first; k < end; k++) out[rows[k]] += values[k] * e[j];
    }
}

static double gradient(void) {
    int threads = omp_get_max_threads();
    double tops[threads], totals[threads], log_z = 0;
#pragma omp parallel
    {
        int me = omp_get_thread_num();
        double z[BLOCK] __attribute__((aligned(64))), top = -1e300, total = 0, *mine = sums[me];
        memset(mine, 0, m * sizeof *mine);
#pragma omp for schedule(dynamic, 16) nowait
        for (long from = 0; from < n; from += BLOCK) {
            int count = n - from < BLOCK ? n - from : BLOCK;
            dense ? gather_dense(from, count, z) : gather(from, count, z);
            double max = -1e300;
            for (int j = 0; j < count; j++) max = z[j] > max ? z[j] : max;
            if (max > top + 16) {
                double factor = exp(top - max);
                for (long i = 0; total > 0 && i < m; i++) mine[i] *= factor;
                total *= factor;
                top = max;
            }
#pragma omp simd reduction(+ : total)
            for (int j = 0; j < count; j++) total += z[j] = exp(z[j] - top);
            dense ? scatter_dense(from, count, z, mine) : scatter(from, count, z, mine);
        }
        tops[me] = top;
        totals[me] = total;
#pragma omp barrier
        double factors[threads], all = 0;
        for (int t = 0; t < threads; t++) top = tops[t] > top ? tops[t] : top;
        for (int t = 0; t < threads; t++) all += totals[t] * (factors[t] = exp(tops[t] - top));
        long first = m * me / threads, end = m * (me + 1) / threads;
        for (long i = first; i < end; i++) ax[i] = sums[0][i] * (factors[0] / all);
        for (int t = 1; t < threads; t++)
            for (long i = first; i < end; i++) ax[i] += sums[t][i] * (factors[t] / all);
        if (me == 0) log_z = top + log(all);
    }
    return log_z;
}

static void time_gradient(const char *folder, double seconds) {
    long count;
    starts = load(folder, "starts", 4, &count);
    rows = load(folder, "rows", 4, &entries);
    values = load(folder, "values", 8, &count);
    log_prior = load(folder, "log_prior", 8, &n);
    lambda = load(folder, "lambda", 8, &m);
    dense = entries == m * n;
    if (dense) tile();
    ones = 1;
    for (long k = 0; k < entries; k++) ones &= values[k] == 1;
    ax = allocate(m * sizeof *ax);
    sums = malloc(omp_get_max_threads() * sizeof *sums);
    for (int t = 0; t < omp_get_max_threads(); t++) sums[t] = allocate(m * sizeof **sums);
    double log_z = 0, checksum = 0;
    for (int warm = 0; warm < 5; warm++) log_z = gradient();
    for (long i = 0; i < m; i++) checksum += ax[i] * (1 + i % 7);
    printf("%.17g %.17g", log_z, checksum);
    for (double end = omp_get_wtime() + seconds, start; (start = omp_get_wtime()) < end;) {
        gradient();
        printf(" %.5f", 1e3 * (omp_get_wtime() - start));
    }
}

static void time_reading(double seconds) {
    long count = 1L << 27, quarter = count / 4;
    double *data = allocate(count * sizeof *data), sum = 0;
    for (double end = omp_get_wtime() + seconds, start; (start = omp_get_wtime()) < end;) {
        /* Several streams keep more requests in flight than one. */
#pragma omp parallel for simd reduction(+ : sum)
        for (long i = 0; i < quarter; i++) sum += data[i] + data[i + quarter] + data[i + 2 * quarter] + data[i + 3 * quarter];
        printf("%.3f ", (8e-9 * count + sum) / (omp_get_wtime() - start));
    }
}

int main(int count, char **arguments) {
    if (count == 4 && !strcmp(arguments[1], "gradient"))
        time_gradient(arguments[2], atof(arguments[3]));
    else if (count == 3 && !strcmp(arguments[1], "bandwidth"))
        time_reading(atof(arguments[2]));
    else
        return 2;
    puts("");
    return 0;
}
