#include "solve.h"

#include <string.h>

#include "census.h"
#include "roots.h"
#include "search.h"
#include "tolerances.h"

int sd_place(const sd_model *model, const double *pose, sd_complex *placement)
{
    for (int k = 0; k < 3; k++)
        if (!(fabs(pose[k]) <= SD_LARGEST))
            return 0;
    const sd_complex turn = sd_make(cos(pose[2]), sin(pose[2]));
    const sd_complex shift = sd_make(pose[0], pose[1]) - model->origin;
    placement[0] = 1;
    placement[SD_TURN] = turn;
    placement[SD_ANCHOR] = (shift + turn * model->pivot) / model->scale;
    if (!(sd_abs(placement[SD_ANCHOR]) <= SD_FARTHEST))
        return 0;
    for (int i = 0; i < 3; i++) {
        placement[SD_ELBOWS + i] = 0;
        if (model->elbow[i] == 0)
            continue;
        const sd_complex leg = placement[SD_ANCHOR] + turn * model->platform[i] - model->base[i];
        const double span = sd_abs(leg), first = model->proximal[i], second = model->distal[i];
        if (!(model->shortest[i] <= span && span <= model->longest[i]))
            return 0;
        const double along = (span * span + (first - second) * (first + second)) / (2 * span);
        const double aside = model->elbow[i] * sqrt(fmax((first - along) * (first + along), 0));
        placement[SD_ELBOWS + i] = model->base[i] + leg / span * sd_make(along, aside);
    }
    return 1;
}

/* What one call was asked. */
typedef struct {
    const sd_model *model;
    sd_seeds *seeds;
    sd_mode mode;
    sd_complex placement[SD_PLACEMENT];
} request;

static int by_roots(const request *asked, sd_search *search, sd_trail *trail)
{
    const sd_problem *problem = search->problem;
    const int all = search->system->roots;
    if (trail->full) {
        const int arrived =
            asked->mode == SD_GIVEN_ROOTS
                ? sd_distinct(search->system, all, trail->roots) == all &&
                      sd_pair(search->system, all, trail->roots, trail->partner)
                : sd_follow(search->isa, problem->system, trail, search->parameters, search->work);
        if (arrived && sd_nearest_root(search, trail->roots, trail->partner))
            return 1;
    }
    if (asked->mode != SD_TRACK || !problem->seeded)
        return 0;
    search->distance = INFINITY;
    memset(trail->motion, 0, sizeof trail->motion);
    const sd_seed *seed = NULL;
    if (asked->seeds && problem == asked->model->problem)
        seed = asked->seeds->nearest(asked->seeds, search->isa, asked->model, asked->placement, search->work);
    seed = seed ? seed : &problem->seed;
    return sd_find_roots(search->isa, problem->system, seed->parameters, seed->roots,
                         search->parameters, NULL, trail->roots, search->work) == all &&
           sd_pair(search->system, all, trail->roots, trail->partner) &&
           sd_nearest_root(search, trail->roots, trail->partner);
}

static void solve_variety(const request *asked, sd_search *search, sd_trail *trail, sd_nearest *nearest)
{
    nearest->method = SD_CLOSED_FORM;
    if (search->side == 0 || search->system->angles == 0) {
        nearest->complete = search->side == 0 || sd_regression(search);
        return;
    }
    nearest->method = SD_ROOTS;
    nearest->complete = trail->full = by_roots(asked, search, trail);
    memcpy(trail->parameters, search->parameters, sizeof trail->parameters);
    if (!nearest->complete) {
        search->distance = INFINITY;
        nearest->method = SD_BOUND;
        nearest->complete = sd_bound(search);
    }
}

/* By the envelope theorem the nearest configuration may be held still while the pose moves. */
static void differentiate(const sd_model *model, const sd_complex *placement, const sd_complex *moves,
                          double distance, double *gradient)
{
    sd_complex force[SD_PLACEMENT] = {0};
    for (int i = 0; i < model->points && distance > 0; i++) {
        sd_complex pull = 0;
        for (int j = 0; j < model->points; j++)
            pull -= model->gram[i][j] / distance * moves[j];
        for (int k = 0; k < SD_PLACEMENT; k++)
            force[k] += conj(model->place[i][k]) * pull;
    }
    /* An elbow swings about its base anchor, and passes its force on along the distal link. */
    for (int i = 0; i < 3 && model->elbow[i] != 0 && distance > 0; i++) {
        const sd_complex elbow = placement[SD_ELBOWS + i], swing = I * (elbow - model->base[i]);
        const sd_complex link = elbow - placement[SD_ANCHOR] - placement[SD_TURN] * model->platform[i];
        const sd_complex passed = link * (sd_dot(force[SD_ELBOWS + i], swing) / sd_dot(link, swing));
        force[SD_ANCHOR] += passed;
        force[SD_TURN] += conj(model->platform[i]) * passed;
    }
    const sd_complex spin = I * placement[SD_TURN];
    gradient[0] = creal(force[SD_ANCHOR]);
    gradient[1] = cimag(force[SD_ANCHOR]);
    gradient[2] = sd_dot(force[SD_ANCHOR], spin * model->pivot) + model->scale * sd_dot(force[SD_TURN], spin);
}

int sd_solve(const sd_isa *isa, const sd_model *model, sd_seeds *seeds, const double *pose,
             sd_mode mode, sd_memory *memory, sd_answer *answer)
{
    request asked = {model, seeds, mode, {0}};
    sd_complex *placement = asked.placement, points[SD_MAX_POINTS] = {0};
    sd_complex moves[SD_MAX_VARIETIES][SD_MAX_POINTS] = {{0}};
    if (!sd_place(model, pose, placement))
        return 0;
    for (int i = 0; i < model->points; i++)
        for (int k = 0; k < SD_PLACEMENT; k++)
            points[i] += sd_mul(model->place[i][k], placement[k]);
    answer->variety = 0;
    answer->complete = 1;
    for (int v = 0; v < model->varieties; v++) {
        const sd_problem *problem = &model->problem[v];
        sd_nearest *nearest = &answer->nearest[v];
        sd_search search;
        sd_begin(&search, isa, problem, placement, &memory->work);
        solve_variety(&asked, &search, &memory->last[v], nearest);
        /* Far enough out, rounding the pose alone costs more than the accuracy that is promised. */
        const double rounding = DBL_EPSILON * (search.extent + sd_abs(model->pivot) / model->scale);
        nearest->complete &= search.distance == 0 || rounding <= sd_gap(search.distance);
        nearest->distance = model->scale * search.distance;
        nearest->side = problem->orientation * search.side < 0 ? -1 : 1;
        for (int i = 0; i < model->points; i++) {
            for (int k = 0; k < search.system->coordinates; k++)
                moves[v][i] += problem->lift[i][k] * (search.best[k] - search.parameters[k]);
            nearest->closest[i] = model->origin + model->scale * (points[i] + moves[v][i]);
        }
        answer->complete &= nearest->complete;
        if (nearest->distance < answer->nearest[answer->variety].distance)
            answer->variety = v;
    }
    const double distance = answer->nearest[answer->variety].distance;
    answer->complete |= distance == 0;
    differentiate(model, placement, moves[answer->variety], distance / model->scale, answer->gradient);
    return 1;
}
