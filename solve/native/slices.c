#include "slices.h"

#include <string.h>

#include "tolerances.h"

static void add_unknown(sd_slice *slice, int coordinate, sd_complex along)
{
    slice->coordinate[slice->order] = coordinate;
    slice->along[slice->order++] = along;
}

void sd_slice_at(const sd_search *search, int charts, const double *u, sd_slice *slice)
{
    const sd_system *system = search->system;
    const sd_complex *target = search->parameters;
    int directed = 0;
    slice->order = 0;
    slice->weight = 1;
    for (int k = 0; k < system->coordinates; k++)
        slice->origin[k] = slice->argument[k] = target[k];
    for (int d = 0; d < system->angles; d++) {
        const sd_angle *angle = &system->angle[d];
        const int far = charts >> d & 1, k = angle->directs;
        const sd_complex direction = far ? sd_make(-u[d], 1) : sd_make(1, u[d]);
        const double norm = 1 + u[d] * u[d];
        if (k >= 0) {
            slice->argument[k] = (target[k] == 0 ? 1 : sd_unit(target[k])) * direction;
            slice->origin[k] = far ? 0 : target[k] * direction;
            add_unknown(slice, k, slice->argument[k]);
            directed |= 1 << k;
        }
        for (int j = 0; j < system->coordinates; j++)
            if (angle->turns >> j & 1)
                slice->argument[j] = slice->origin[j] *= direction * direction / norm;
        for (int power = 0; power < angle->weight; power++)
            slice->weight *= norm;
    }
    for (int k = 0; k < system->vectors; k++)
        if (!(directed >> k & 1)) {
            add_unknown(slice, k, 1);
            add_unknown(slice, k, sd_make(0, 1));
        }
    slice->order++;
}

void sd_slice_pencil(const sd_search *search, const sd_slice *slice, sd_pencil *pencil)
{
    const sd_system *system = search->system;
    const sd_problem *problem = search->problem;
    const int last = slice->order - 1;
    sd_complex pull[SD_MAX_COORDINATES];
    double constant = 0, form[SD_MAX_ENTRIES];
    for (int i = 0; i < system->coordinates; i++) {
        pull[i] = 0;
        for (int j = 0; j < system->coordinates; j++)
            pull[i] += problem->gram[i][j] * (slice->origin[j] - search->parameters[j]);
        constant += sd_dot(slice->origin[i] - search->parameters[i], pull[i]);
    }
    for (int i = 0; i < last; i++) {
        const int k = slice->coordinate[i];
        for (int j = 0; j <= i; j++) /* the Gram matrix is real among the vectors */
            pencil->objective[sd_entry(i, j)] =
                creal(problem->gram[k][slice->coordinate[j]]) * sd_dot(slice->along[i], slice->along[j]);
        pencil->objective[sd_entry(last, i)] = sd_dot(slice->along[i], pull[k]);
    }
    pencil->objective[sd_entry(last, last)] = constant;

    /* The directed vectors' lengths come first, and the constraint does not depend on them. */
    int lengths = 0;
    for (int d = 0; d < system->angles; d++)
        lengths += system->angle[d].directs >= 0;
    system->slice((const double *)slice->argument, (const double *)problem->sides, form);
    for (int i = 0, entry = 0; i <= last; i++)
        for (int j = 0; j <= i; j++)
            pencil->constraint[sd_entry(i, j)] = j < lengths ? 0 : form[entry++];
}

double sd_slice_error(const sd_search *search, const sd_slice *slice)
{
    const double reach = search->problem->reach * search->distance;
    double error;
    search->system->slice_error((const double *)slice->argument,
                                (const double *)search->problem->sides, &reach, &error);
    return DBL_EPSILON * error;
}

double sd_slice_solve(sd_search *search, const sd_slice *slice, const sd_pencil *pencil)
{
    double x[2][SD_MAX_ORDER];
    const double enough = SD_FAR_SLICE * sd_square(search->distance);
    const double multiplier = sd_minimise(slice->order, pencil, enough, x[0], x[1]);
    /* The relaxed minimiser matters where the variety runs between two slices. */
    for (int k = 0; k < 2; k++) {
        sd_complex y[SD_MAX_COORDINATES];
        memcpy(y, slice->origin, search->system->coordinates * sizeof *y);
        for (int j = 0; j < slice->order - 1; j++)
            y[slice->coordinate[j]] += x[k][j] * slice->along[j];
        sd_offer(search, y);
    }
    return multiplier;
}
