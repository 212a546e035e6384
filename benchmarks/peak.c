/* Prints the most double-precision operations a second that one core does: independent fused
 * multiply-adds on its widest vectors, enough of them to hide their latency. */
#include <stdio.h>
#include <time.h>

#if defined(__AVX512F__)
enum { LANES = 8, CHAINS = 24 };
#elif defined(__AVX__)
enum { LANES = 4, CHAINS = 12 };
#elif defined(__aarch64__)
enum { LANES = 2, CHAINS = 24 };
#else
enum { LANES = 2, CHAINS = 12 };
#endif
enum { ROUNDS = 5000000, TRIALS = 10 };

typedef double lanes __attribute__((vector_size(8 * LANES)));

/* Volatile, so that the compiler can neither foresee the numbers nor drop the result. */
static volatile double factor = 0.999, term = 0.001, sink;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double trial(void)
{
    const double began = now();
    lanes a = {0}, b = {0}, x[CHAINS];
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = factor;
        b[lane] = term;
    }
    for (int k = 0; k < CHAINS; k++)
        x[k] = b * (double)k;
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 24
        for (int k = 0; k < CHAINS; k++)
            x[k] = x[k] * a + b;
    for (int k = 0; k < CHAINS; k++)
        for (int lane = 0; lane < LANES; lane++)
            sink = x[k][lane];
    return 2.0 * LANES * CHAINS * ROUNDS / (now() - began);
}

int main(void)
{
    double best = 0;
    for (int k = 0; k < TRIALS; k++) {
        const double rate = trial();
        best = rate > best ? rate : best;
    }
    printf("%g\n", best);
    return 0;
}
