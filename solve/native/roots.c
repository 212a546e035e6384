#include "roots.h"

#include <string.h>

#include "tolerances.h"

/* The multiplier is left out: one configuration with two multipliers is not two isolated roots. */
static int near(const sd_system *system, const sd_complex *a, const sd_complex *b, double tolerance)
{
    const int lengths = 2 * system->vectors + system->scalars;
    for (int i = 0; i < lengths + system->turns; i++)
        if (sd_norm(a[i] - b[i]) > sd_square(tolerance) * (sd_norm(a[i]) + (i < lengths)))
            return 0;
    return 1;
}

/* The first root that is near x, or -1. `keys` holds each root's first real part. */
static int find(const sd_system *system, const sd_complex *x, double tolerance, int first, int count,
                const sd_root *roots, const double *keys)
{
    const double key = creal(x[0]), window = tolerance * (1 + fabs(key) + fabs(cimag(x[0])));
    for (int k = first; k < count; k++)
        if (fabs(keys[k] - key) <= window && near(system, x, roots[k].x, tolerance))
            return k;
    return -1;
}

int sd_distinct(const sd_system *system, int count, sd_root *roots)
{
    double keys[2 * SD_MAX_ROOTS];
    int kept = 0;
    for (int k = 0; k < count; k++) {
        if (!(roots[k].error <= SD_CONVERGED) || find(system, roots[k].x, SD_DISTINCT, 0, kept, roots, keys) >= 0)
            continue;
        keys[kept] = creal(roots[k].x[0]);
        if (kept != k)
            roots[kept] = roots[k];
        kept++;
    }
    return kept;
}

int sd_find_real(const sd_system *system, int count, const sd_root *roots, char *real)
{
    const int paired = 2 * system->vectors, lengths = paired + system->scalars;
    double keys[SD_MAX_ROOTS];
    int closed = 1;
    for (int k = 0; k < count; k++) {
        keys[k] = creal(roots[k].x[0]);
        real[k] = 0;
    }
    for (int k = 0; k < count; k++) {
        if (keys[k] == INFINITY) /* already found as a conjugate */
            continue;
        const sd_complex *x = roots[k].x;
        sd_complex mirror[SD_MAX_UNKNOWNS] = {0};
        for (int i = 0; i < lengths + system->turns; i++)
            mirror[i] = i < paired ? conj(x[i ^ 1]) : i < lengths ? conj(x[i]) : x[i] / sd_norm(x[i]);
        const int partner = find(system, mirror, SD_CONJUGATE, k, count, roots, keys);
        if (partner < 0)
            closed = 0;
        else
            keys[partner] = INFINITY;
        real[k] = partner == k;
    }
    return closed;
}

int sd_find_roots(const sd_isa *isa, int index, const sd_complex *from, const sd_root *start,
                  const sd_complex *to, const sd_isa *rescue, sd_root *roots, sd_work *work)
{
    const sd_route routes[] = {
        {from, to, 0, SD_FIRST_STEP, 1, SD_MAX_STEPS},
        {from, to, 0.7, SD_FIRST_STEP, SD_CAUTION, SD_MAX_STEPS},
        {from, to, -0.9, SD_FIRST_STEP, SD_CAUTION, SD_MAX_STEPS},
    };
    const sd_route patient = {from, to, 0, SD_FIRST_STEP, 1, SD_RESCUE_STEPS};
    const sd_system *system = &sd_systems[index];
    const int all = system->roots;
    sd_root pool[2 * SD_MAX_ROOTS];
    int found = 0, hopeful = 1;
    for (size_t r = 0; r < sizeof routes / sizeof *routes && found < all && hopeful; r++) {
        sd_root *moved = pool + found;
        memcpy(moved, start, all * sizeof *start);
        isa->track(index, &routes[r], all, moved, work);
        int lost = 0;
        for (int k = 0; k < all; k++) {
            lost += moved[k].error > SD_CONVERGED;
            hopeful &= rescue || moved[k].error <= SD_CONVERGED || moved[k].remaining >= SD_NEAR_END;
        }
        for (int k = 0; k < all && rescue && r == 0 && lost <= SD_RESCUE_PATHS; k++)
            if (moved[k].error > SD_CONVERGED) {
                moved[k] = start[k];
                rescue->track(index, &patient, 1, &moved[k], work);
            }
        found = sd_distinct(system, found + all, pool);
    }
    /* More roots than there can be means that some are not isolated, and none can be trusted. */
    if (found > all)
        return 0;
    memcpy(roots, pool, found * sizeof *roots);
    return found;
}

int sd_follow(const sd_isa *isa, int index, const sd_complex *from, const sd_complex *to,
              sd_root *roots, sd_work *work)
{
    /* Real roots merge on the real segment between two poses, so the route bends around it. */
    const sd_route route = {from, to, 1, 1, 1, SD_MAX_STEPS};
    const sd_system *system = &sd_systems[index];
    const int all = system->roots;
    sd_root before[SD_MAX_ROOTS];
    double change = 0;
    for (int k = 0; k < system->coordinates; k++)
        change += sd_norm(to[k] - from[k]);
    if (change > sd_square(SD_NEIGHBOUR))
        return 0;
    if (change < sd_square(SD_HOP)) {
        int arrived = 0, waiting = all;
        sd_root hopped[SD_MAX_ROOTS];
        for (int k = 0; k < all; k++)
            roots[k].error = 1;
        memcpy(before, roots, all * sizeof *roots);
        memcpy(hopped, roots, all * sizeof *roots);
        isa->refine(index, to, all, hopped, work);
        for (int k = 0; k < all; k++)
            if (hopped[k].error <= SD_CONVERGED)
                roots[arrived++] = hopped[k];
            else
                roots[--waiting] = before[k];
        if (waiting < all)
            isa->track(index, &route, all - waiting, roots + waiting, work);
        if (sd_distinct(system, all, roots) == all)
            return 1;
        memcpy(roots, before, all * sizeof *roots);
    }
    isa->track(index, &route, all, roots, work);
    return sd_distinct(system, all, roots) == all;
}
