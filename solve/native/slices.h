/* A problem with its angles held fixed: a quadratic objective and one quadratic constraint. */
#ifndef SD_SLICES_H
#define SD_SLICES_H

#include "forms.h"
#include "search.h"

/* An angle is half a turn wide, and two charts with u in [-1, 1] cover it: the direction 1 + iu,
 * and a quarter turn from that. A rotation is the square of the direction. */
typedef struct {
    int order;
    int coordinate[SD_MAX_ORDER];          /* unknown j moves this coordinate ... */
    sd_complex along[SD_MAX_ORDER];        /* ... by this much */
    sd_complex origin[SD_MAX_COORDINATES]; /* the coordinates at x = 0 */
    double weight;                         /* makes both forms polynomial in u */
    sd_complex argument[SD_MAX_COORDINATES]; /* as `origin`, but a directed vector has no length */
    sd_pencil pencil;
} sd_slice;

/* Bit d of `charts` picks the chart of angle d. `precise` asks for double-double arithmetic. */
void sd_slice_at(const sd_search *search, int charts, const double *u, int precise, sd_slice *slice);

/* A bound on the weighted constraint's rounding error, tightest at |x| = `near`. */
sd_slack sd_slice_error(const sd_search *search, const sd_slice *slice, int precise, double near);

/* Offers the slice's nearest singular configuration, and returns its multiplier. */
double sd_slice_solve(sd_search *search, const sd_slice *slice);

#endif
