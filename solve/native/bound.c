/* Branch and bound over one or two angles. It needs no root count, so no design is special to it.
 *
 * A cell of angles holds nothing nearer than R if some multiplier m makes
 *     distance^2 - R^2 + m constraint
 * positive on all of it. That is a quadratic form with polynomial entries, so it lies in the convex
 * hull of its Bernstein control points, and it suffices that each of those is positive definite.
 * One quadratic constraint has no duality gap, so the test is sharp as cells shrink. */
#include <string.h>

#include "slices.h"
#include "tolerances.h"

enum { LATTICE = SD_MAX_SAMPLES * SD_MAX_SAMPLES };

typedef struct {
    double low[2], width[2];
    double multiplier; /* a guess */
    sd_chart chart;
} cell;

/* A cell's forms on a lattice. Sample (i, j) is at i + j * samples[0]. */
typedef struct {
    int order, samples[2], count;
    const double *nodes[2], *bernstein[2];
    sd_slack slack;
    sd_slice corner[4];
    sd_pencil sampled[LATTICE];
} lattice;

static double goal(const sd_search *search) { return search->distance - sd_gap(search->distance); }

static double share(const lattice *l, int d, int i)
{
    return l->samples[d] > 1 ? l->nodes[d][i] : 0;
}

static void sample(const sd_search *search, const cell *c, lattice *l)
{
    /* Within this of a minimiser, the distance stays within the gap. */
    const double near = sqrt(search->distance * sd_gap(search->distance));
    l->slack = (sd_slack){0, 0};
    for (int k = 0; k < l->count; k++) {
        const double at[2] = {share(l, 0, k % l->samples[0]), share(l, 1, k / l->samples[0])};
        const double u[2] = {c->low[0] + at[0] * c->width[0], c->low[1] + at[1] * c->width[1]};
        sd_pencil *pencil = &l->sampled[k];
        sd_slice slice;
        sd_slice_at(search, c->chart, u, &slice);
        const int entries = sd_entry(l->order = slice.order, 0);
        if ((at[0] == 0 || at[0] == 1) && (at[1] == 0 || at[1] == 1)) {
            const int corner = (int)(at[0] + 2 * at[1]);
            l->corner[corner] = slice;
            const sd_slack error = sd_slice_error(search, c->chart, &slice, near);
            l->slack.quadratic = fmax(l->slack.quadratic, SD_LEBESGUE * error.quadratic);
            l->slack.constant = fmax(l->slack.constant, SD_LEBESGUE * error.constant);
        }
        slice.pencil.objective[entries - 1] -= sd_square(goal(search));
        for (int e = 0; e < entries; e++) {
            pencil->objective[e] = slice.weight * slice.pencil.objective[e];
            pencil->constraint[e] = slice.weight * slice.pencil.constraint[e];
        }
    }
}

/* Turns samples into control points along one angle. */
static void convert(const lattice *l, int d, const sd_pencil *from, sd_pencil *to)
{
    const int entries = sd_entry(l->order, 0), n = l->samples[d], stride = d ? l->samples[0] : 1;
    for (int k = 0; k < l->count; k++) {
        const int i = k / stride % n;
        double *restrict objective = to[k].objective, *restrict constraint = to[k].constraint;
        memcpy(objective, from[k].objective, entries * sizeof *objective);
        memcpy(constraint, from[k].constraint, entries * sizeof *constraint);
        /* The ends are their own control points. Differences keep the rounding small. */
        for (int j = 0; j < n && 0 < i && i < n - 1; j++) {
            const sd_pencil *other = &from[k + (j - i) * stride];
            const double weight = l->bernstein[d][i * n + j];
            for (int e = 0; e < entries && j != i; e++) {
                objective[e] += weight * (other->objective[e] - from[k].objective[e]);
                constraint[e] += weight * (other->constraint[e] - from[k].constraint[e]);
            }
        }
    }
}

/* Returns whether the cell is clear. If not, bit e of *clear_edges is set where edge e is. */
static int test(const lattice *l, double multiplier, int *clear_edges)
{
    sd_pencil half[LATTICE], control[LATTICE];
    convert(l, 0, l->sampled, half);
    convert(l, 1, half, control);
    if (sd_common_multiplier(l->order, control, l->count, 1, l->slack, &multiplier))
        return 1;
    const int n = l->samples[0], first[4] = {0, l->count - n, 0, n - 1};
    for (int e = 0; e < 4 && l->samples[1] > 1; e++) {
        double guess = multiplier;
        if (!(*clear_edges >> e & 1))
            *clear_edges |= sd_common_multiplier(l->order, control + first[e], l->samples[e / 2],
                                                 e < 2 ? 1 : n, l->slack, &guess) << e;
    }
    return 0;
}

/* Lets the multiplier vary bilinearly between the corners' own. A constant one loses a whole order
 * of accuracy where a slice has more than one minimiser. */
static void shape_multiplier(lattice *l, const double *corner)
{
    double largest = 0;
    for (int k = 0; k < l->count; k++) {
        const double a = share(l, 0, k % l->samples[0]), b = share(l, 1, k / l->samples[0]);
        const double multiplier = (1 - b) * ((1 - a) * corner[0] + a * corner[1]) +
                                  b * ((1 - a) * corner[2] + a * corner[3]);
        for (int e = 0; e < sd_entry(l->order, 0); e++)
            l->sampled[k].constraint[e] *= multiplier;
        largest = fmax(largest, fabs(multiplier));
    }
    l->slack.quadratic *= largest;
    l->slack.constant *= largest;
}

/* How far a unit of u moves the robot, in the metric. */
static double lever(const sd_search *search, const sd_angle *angle)
{
    double squared = 0;
    for (int k = 0; k < search->system->coordinates; k++)
        if (k == angle->directs || angle->turns >> k & 1)
            squared += creal(search->problem->gram[k][k]) * sd_norm(search->parameters[k]);
    return (angle->turns ? 2 : 1) * sqrt(squared) + search->distance;
}

/* Returns the angle to halve, or -1 if the cell holds nothing nearer than the goal. */
static int examine(sd_search *search, cell *c, lattice *l)
{
    const sd_system *system = search->system;
    const int corners = 1 << system->angles;
    double multiplier[4] = {0};
    int clear_edges = 0;
    sample(search, c, l);
    if (test(l, c->multiplier, &clear_edges))
        return -1;
    c->multiplier = 0;
    for (int k = 0; k < corners; k++) {
        multiplier[k] = sd_slice_solve(search, &l->corner[k]);
        c->multiplier += multiplier[k] / corners;
    }
    shape_multiplier(l, multiplier);
    if (test(l, 1, &clear_edges))
        return -1;
    if (system->angles == 1)
        return 0;
    /* An edge that is not clear has to be halved sooner or later. Otherwise keep cells square. */
    const int blocked[2] = {(clear_edges & 3) != 3, (clear_edges & 12) != 12};
    if (blocked[0] != blocked[1])
        return blocked[1];
    return c->width[1] * lever(search, &system->angle[1]) > c->width[0] * lever(search, &system->angle[0]);
}

/* A good first candidate prunes early, and a depth-first search depends on that. */
static void scout(sd_search *search)
{
    static const double tried[] = {0, 0.125, -0.125, 0.5, -0.5};
    const int n = sizeof tried / sizeof *tried;
    sd_polish(search, search->parameters);
    if (search->system->vectors == 1)
        sd_offer_aligned(search);
    for (int k = 0; k < (search->system->angles == 2 ? n * n : n); k++) {
        const double u[2] = {tried[k % n], tried[k / n]};
        sd_slice slice;
        sd_slice_at(search, (sd_chart){0, 0, 0}, u, &slice);
        sd_slice_solve(search, &slice);
    }
}

/* Returns whether every cell was cleared. */
static int subdivide(sd_search *search, sd_chart chart, lattice *l)
{
    cell stack[SD_MAX_DEPTH + 4];
    int top = 0, closed = 1;
    for (chart.far = (1 << search->system->angles) - 1; chart.far >= 0; chart.far--)
        stack[top++] = (cell){{-1, -1}, {2, 2}, 0, chart};
    for (int left = chart.precise ? SD_MAX_CELLS : SD_QUICK_CELLS; top > 0 && left > 0; left--) {
        if (goal(search) <= 0)
            return 1;
        cell c = stack[--top];
        const int d = examine(search, &c, l);
        search->work->cells++;
        if (d < 0)
            continue;
        if (c.width[d] <= SD_NARROWEST) {
            if (!chart.precise)
                return 0;
            closed = 0; /* the other cells may still improve the upper bound */
            continue;
        }
        c.width[d] /= 2;
        stack[top] = stack[top + 1] = c;
        /* The half nearer to the pose is examined first. */
        stack[top + (c.low[d] + c.width[d] < 0)].low[d] += c.width[d];
        top += 2;
    }
    return closed && top == 0;
}

int sd_bound(sd_search *search)
{
    const sd_system *system = search->system;
    const int two_bodies = system->turns == 2, carried = two_bodies && search->extent < SD_SHORT_LEG;
    lattice l;
    for (int d = 0; d < 2; d++) {
        l.samples[d] = d < system->angles ? system->angle[d].samples : 1;
        l.nodes[d] = system->angle[d].nodes;
        l.bernstein[d] = system->angle[d].bernstein;
    }
    l.count = l.samples[0] * l.samples[1];
    scout(search);
    if (search->distance == INFINITY)
        return 0;
    const int closed = subdivide(search, (sd_chart){0, 0, carried}, &l) ||
                       subdivide(search, (sd_chart){0, 1, carried}, &l) ||
                       (two_bodies && subdivide(search, (sd_chart){0, 1, !carried}, &l));
    sd_settle(search, search->best);
    return closed;
}
