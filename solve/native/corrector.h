/* Newton's method on lanes of roots. Included once for each instruction set. */
#include "lanes.h"
#include "tolerances.h"

#ifndef SD_KERNEL
#include "kernels.h"
#define SD_KERNEL(system, kind, x, p, dp, step, tangent) kernels[system][kind](x, p, dp, step, tangent)
#endif

enum { ANY_PARAMETER, POSE_ONLY };

static void spread(cv *to, const sd_complex *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = cv_all(creal(from[i]), cimag(from[i]));
}

static void put(cv *to, int lane, const sd_complex *from, int count)
{
    for (int i = 0; i < count; i++) {
        LANE(to[i].re, lane) = creal(from[i]);
        LANE(to[i].im, lane) = cimag(from[i]);
    }
}

static void get(const cv *from, int lane, sd_complex *to, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = sd_make(LANE(from[i].re, lane), LANE(from[i].im, lane));
}

/* Roots range over many orders of magnitude, so each unknown's error is relative to its size. */
static void weigh(const sd_system *system, const cv *x, lanes *weight)
{
    const int lengths = 2 * system->vectors + system->scalars;
    for (int i = 0; i < system->unknowns; i++) {
        const double least = i < lengths ? 1 : i < lengths + system->turns ? 0 : SD_MULTIPLIER;
        weight[i] = 1.0 / (cv_norm(x[i]) + least * least);
    }
}

/* Takes the step, and returns its squared relative size. */
static lanes correct(cv *x, const cv *step, const lanes *weight, int count)
{
    lanes size = all(0);
    for (int i = 0; i < count; i++) {
        x[i] = cv_add(x[i], step[i]);
        size += cv_norm(step[i]) * weight[i];
    }
    return size;
}

static void refine(int index, const sd_complex *parameters, int count, sd_root *roots, sd_work *work)
{
    static const cv still[SD_MAX_PARAMETERS];
    const sd_system *system = &sd_systems[index];
    const int n = system->unknowns;
    cv p[SD_MAX_PARAMETERS], x[SD_MAX_UNKNOWNS], step[SD_MAX_UNKNOWNS], unused[SD_MAX_UNKNOWNS];
    lanes weight[SD_MAX_UNKNOWNS];
    spread(p, parameters, system->parameters);
    for (int round = 0; round < SD_REFINEMENTS; round++) {
        int rough[SD_MAX_ROOTS], waiting = 0;
        for (int k = 0; k < count; k++)
            if (roots[k].error > SD_CONVERGED && roots[k].error < INFINITY)
                rough[waiting++] = k;
        for (int first = 0; first < waiting; first += SD_LANES) {
            spread(x, roots[rough[first]].x, n);
            for (int lane = 1; lane < SD_LANES && first + lane < waiting; lane++)
                put(x, lane, roots[rough[first + lane]].x, n);
            SD_KERNEL(index, POSE_ONLY, x, p, still, step, unused);
            weigh(system, x, weight);
            const lanes size = correct(x, step, weight, n);
            for (int lane = 0; lane < SD_LANES && first + lane < waiting; lane++) {
                sd_root *root = &roots[rough[first + lane]];
                get(x, lane, root->x, n);
                root->error = LANE(size, lane) < 1 ? sqrt(LANE(size, lane)) : INFINITY;
            }
            work->kernel_lanes += SD_LANES;
        }
    }
}

/* The kernel that differentiates by no more parameters than have to move. */
static int kernel_for(const sd_system *system, const sd_complex *dp)
{
    for (int i = 2 * system->coordinates; i < system->parameters; i++)
        if (dp[i] != 0)
            return ANY_PARAMETER;
    return POSE_ONLY;
}

static void newton(int index, const sd_complex *at, const sd_complex *parameters,
                   const sd_complex *speed, sd_complex *step, sd_complex *tangent)
{
    const sd_system *system = &sd_systems[index];
    cv x[SD_MAX_UNKNOWNS], p[SD_MAX_PARAMETERS], dp[SD_MAX_PARAMETERS], out[2][SD_MAX_UNKNOWNS];
    spread(x, at, system->unknowns);
    spread(p, parameters, system->parameters);
    if (speed)
        spread(dp, speed, system->parameters);
    const int kind = speed ? kernel_for(system, speed) : POSE_ONLY;
    SD_KERNEL(index, kind, x, p, speed ? dp : p, out[0], out[1]);
    get(out[0], SD_LANES - 1, step, system->unknowns);
    if (speed)
        get(out[1], 0, tangent, system->unknowns);
}
